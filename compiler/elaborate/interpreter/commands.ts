/** Keyword statements. */

import { finishAt } from '../../ir/finish.js';
import { isIdentifier } from '../../ir/names.js';
import type { CommandKeyword, CommandNode } from '../../syntax/ast.js';
import type { Call } from '../builtins/call.js';
import { textOf } from '../builtins/text.js';
import type { Context } from '../context.js';
import { conditionBit } from '../hardware/coerce.js';
import { emitMessage } from '../hardware/messages.js';
import type { Net } from '../hardware/nets.js';
import { read } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { SubjectBuilder } from '../hardware/subject.js';
import { tidy } from '../hardware/text.js';
import { runningProgram, runningTest } from '../programs/running.js';
import { asPicoseconds, step, waitUntil } from '../programs/time.js';
import type { Scope } from '../values/scope.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { annotate } from './annotate.js';
import { evaluateArguments } from './arguments.js';
import { lookUp } from './bindings.js';
import { describeBlackBox } from './black-boxes.js';
import { evaluateClaim, isClaim } from './claims.js';
import type { ClaimKeyword } from './claims.js';
import { requireFile } from './files.js';
import { buildProof, buildTest } from './harnesses.js';

/** Those whose arguments are evaluated once, beforehand. */
const COMMANDS: Record<Exclude<CommandKeyword, ClaimKeyword | 'wait_until'>, (call: Call) => void> = {
  require: (call) => {
    call.check(1);
    requireFile(call.context, call.string(0), call.spanOf(0));
  },
  test: buildTest,
  formal: buildProof,
  puts: print,
  rename,
  annotate,
  step: (call) => {
    call.check(0, 1, ['on']);
    step(call.site, call.has(0) ? call.get(0) : 1n, call.spanOf(0), clockOption(call.site, call));
  },
  wait,
  finish,
  join: (call) => {
    call.check(0);
    runningTest(call.site, '`join`').emit({ kind: 'join', at: call.span });
  },
  sync: (call) => {
    call.check(0);
    const program = runningProgram(call.site, '`sync`');
    program.emit(program.kind === 'test' ? { kind: 'defer' } : { kind: 'sync', at: call.span });
  },
  parameter: describeBlackBox,
  verilog: describeBlackBox,
  vhdl: describeBlackBox,
  model: describeBlackBox,
  js: refuseHostCode,
  c: refuseHostCode,
  python: refuseHostCode,
};

export function evaluateCommand(context: Context, node: CommandNode, scope: Scope, dropped: boolean): Value {
  const { keyword, span } = node;
  // Where its value is used and the keyword could not work, as in `{ |step| step }`, it is the user's name.
  const shadow =
    !dropped && !context.site.program && !node.args.length && !node.block
      ? lookUp(context, keyword, scope, false)
      : undefined;
  if (shadow && !is(shadow.value, 'def')) return shadow.value;
  const evaluateCall = (): Call => evaluateArguments(context, keyword, span, node.args, scope, node.block, true);
  if (isClaim(keyword)) evaluateClaim(context, node, keyword, scope);
  else if (keyword === 'wait_until') evaluateWaitUntil(context.site, evaluateCall);
  else COMMANDS[keyword](evaluateCall());
  context.site.effects++;
  return null;
}

function refuseHostCode(call: Call): void {
  call.reporter.fail(call.span, 'misplaced', `\`${call.name}\` belongs in an \`extern def\``);
}

function wait(call: Call): void {
  call.check(1);
  const program = runningTest(call.site, '`wait`');
  program.emit({ kind: 'wait', picoseconds: asPicoseconds(call.reporter, call.get(0), call.spanOf(0)), at: call.span });
}

function finish(call: Call): void {
  const { site } = call;
  call.check(0);
  if (site.program) return site.program.emit({ kind: 'finish' });
  const builder = site.module('`finish`');
  if (builder.kind === 'proof' || (builder instanceof SubjectBuilder && builder.block))
    call.reporter.fail(call.span, 'misplaced', '`finish` ends a simulation, and does nothing in a proof', {
      hint: 'write `assume` to leave runs out, or `depth:` to bound them',
    });
  emitMessage(site, finishAt(call.span));
}

function print(call: Call): void {
  if (!call.site.builder) {
    const message = '`puts` prints while a design runs, so it belongs in a module or a test';
    call.reporter.fail(call.span, 'misplaced', message, { hint: 'write `debug(x)` to print while compiling' });
  }
  call.gatherKeywords();
  for (const line of call.args.length ? call.args : [''])
    emitMessage(call.site, { kind: 'print', text: tidy(textOf(call.context, line)), at: call.span });
}

function rename(call: Call): void {
  call.check(1);
  const name = call.string(0);
  if (!isIdentifier(name) || name.length > 200) {
    call.reporter.fail(call.spanOf(0), 'argument', `${JSON.stringify(name.slice(0, 60))} cannot be a module's name`, {
      hint: 'use up to 200 letters, digits and `_`, starting with a letter',
    });
  }
  call.site.module('`rename`').renamed = name;
}

function clockOption(site: Site, call: Call): Net | undefined {
  if (!call.has('on')) return undefined;
  const clock = call.get('on');
  const bit = is(clock, 'scalar') ? read(site, clock) : undefined;
  return runningTest(site, '`on:`').testClock(
    bit?.op === 'ref' ? site.module().net(bit.name) : undefined,
    call.spanOf('on'),
  );
}

/** The condition is computed anew on each cycle. */
function evaluateWaitUntil(site: Site, evaluateCall: () => Call): void {
  const program = runningProgram(site, '`wait_until`');
  let finish = (): void => undefined;
  const attempt = program.collect(() => {
    const call = site.within({ region: site.region + 1 }, evaluateCall);
    call.check(1, 1, ['on']);
    const [condition, clock] = [conditionBit(site, call.get(0), call.spanOf(0)), clockOption(site, call)];
    finish = () => waitUntil(site, attempt, condition, clock);
  });
  finish();
}
