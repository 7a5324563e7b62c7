import { targetsOf } from '../../ir/body.js';
import type { Statement } from '../../ir/statement.js';
import { bodiesOf } from '../../ir/traverse.js';
import { getOrAdd } from '../../source/maps.js';
import { signalKey } from '../hdl/influence.js';
import type { Influence } from '../hdl/influence.js';
import type { ModuleScope } from './scope.js';
import { ifDefined } from './syntax.js';

/**
 * What opens a block of logic. In Icarus 11.0 every `always_comb` wakes when any one does, so one that writes a signal
 * twice and feeds another would run for ever. `lines` is the body as printed.
 */
export function logicHead(
  scope: ModuleScope,
  body: readonly Statement[],
  lines: readonly string[],
  influence: Influence,
): string {
  const { module, style } = scope;
  if (!style.systemVerilog) return 'always @*';
  const mayHang = writtenTwice(body).some((target) => influence.feedsProcess(signalKey(module.name, target)));
  if (!mayHang && !readsTwoParts(lines)) return 'always_comb';
  // In SystemVerilog a first value is no event, so something else must run the block at time zero.
  const awake = scope.once('awake', (name) =>
    scope.declare(ifDefined('__ICARUS__', [`logic ${name};`, `initial ${name} = 1'b1;`])),
  );
  return `\`ifdef __ICARUS__ always @* if (${awake}) \`else always_comb \`endif`;
}

/** A comment, a number or a target comes first, so that it is not taken for a variable with its fixed selects. */
const READS = /\/\/.*|\d*'\w+|[\w.]+(?:\[[\d:]+\])* = |([A-Za-z_]\w*)(?:\.\w+| ?\[[\d:]+\])*/g;

/** Icarus 11 counts such a variable twice, and may then mistake what wakes this block for what wakes another. */
function readsTwoParts(lines: readonly string[]): boolean {
  const spellings = new Map<string, string>();
  return [...lines.join('\n').matchAll(READS)].some(
    ([spelling, variable]) => variable && getOrAdd(spellings, variable, () => spelling) !== spelling,
  );
}

function writtenTwice(body: readonly Statement[]): string[] {
  const written = new Set<string>();
  return body.flatMap((statement) => {
    const again = [...targetsOf([statement])].filter((target) => written.has(target));
    targetsOf([statement], written);
    return [...again, ...bodiesOf<Statement>(statement).flatMap(writtenTwice)];
  });
}
