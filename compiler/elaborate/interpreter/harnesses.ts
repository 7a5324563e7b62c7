/** `test` and `formal` blocks, and running a `formal` block inside a test. */

import type { Span } from '../../source/span.js';
import { closestName } from '../../source/suggest.js';
import type { Call } from '../builtins/call.js';
import type { Context } from '../context.js';
import type { HarnessDraft, InnerProof } from '../finish/catalog.js';
import { freeInputs } from '../finish/free-inputs.js';
import { ModuleBuilder } from '../hardware/builder.js';
import { asKnownCondition } from '../hardware/coerce.js';
import { atBothLevels, baseDomain, DEFAULT_DOMAIN } from '../hardware/domains.js';
import { scalarOf } from '../hardware/nets.js';
import type { Net, WireNet } from '../hardware/nets.js';
import { ProgramBuilder } from '../programs/builder.js';
import { excuseUnusedDeletions } from '../programs/collections.js';
import { leaveLowResetsToTest, warnOfEndlessResets, warnOfHeldResets } from '../programs/low-resets.js';
import { runningTest } from '../programs/running.js';
import { toAnnotations } from '../values/data.js';
import { Scope } from '../values/scope.js';
import { BOOL, CLOCK } from '../values/types.js';
import type { BlockValue, Value } from '../values/value.js';
import { addSubject, meetInnerProof, nameInnerProof } from './inner-proofs.js';
import { hoist } from './items.js';
import { definitionOf, elaborateModule } from './modules.js';

const CLOCK_PERIOD = 10_000;
const MAX_CYCLES = 10_000_000;
const PROOF_DEPTH = 20;
const PROOF_KEYS = ['depth', 'prove'];
/** What other tools, and tests, call them. */
const OTHER_SPELLINGS = new Map([
  ...['bound', 'cycles', 'max_cycles', 'max_depth', 'steps'].map((key) => [key, 'depth'] as const),
  ...['proof', 'proven', 'must_prove', 'induction'].map((key) => [key, 'prove'] as const),
]);

/** Runs the block in a new harness, unless it is in a file that was only required. */
function buildHarness(
  call: Call,
  kind: 'test' | 'proof',
  others: Map<string, HarnessDraft>,
  describe: (builder: ModuleBuilder) => Omit<HarnessDraft, 'builder' | 'title'>,
): void {
  const { context, site, reporter, span } = call;
  if (site.builder)
    reporter.fail(span, 'misplaced', `\`${call.name}\` belongs at the top of a file`, {
      hint: 'move it after the `end` of the module',
    });
  const title = call.string(0);
  const block = call.writtenBlock();
  if (!context.loader.isInMainFile()) return;
  const twin = others.get(title);
  if (twin)
    reporter.fail(call.spanOf(0), 'duplicate', `two ${kind}s have this name`, {
      related: [{ span: twin.builder.at, text: 'the first one' }],
    });
  addHarness(context, kind, { title, at: call.spanOf(0) }, describe, () => runHarnessBody(context, block));
}

function addHarness(
  context: Context,
  kind: 'test' | 'proof',
  { title, at }: { title: string; at: Span },
  describe: (builder: ModuleBuilder) => Omit<HarnessDraft, 'builder' | 'title'>,
  runBody: () => void,
): void {
  const { site, budget, reporter, catalog } = context;
  const [keyword, others] = kind === 'test' ? ['test', catalog.tests] : ['formal', catalog.proofs];
  budget.countHardware(20);
  const words = title
    .replace(/[^A-Za-z0-9]+/g, '_')
    .slice(0, 40)
    .replace(/^_|_$/g, '');
  const trace = [{ span: at, text: `in the ${kind} "${title}"` }];
  const builder = new ModuleBuilder(budget, kind, `${keyword}${words && '_'}${words}`, at, trace);
  const domain = baseDomain(reporter, builder, DEFAULT_DOMAIN);
  const clock = domain.clock();
  domain.reset!();
  const firstOwn = builder.nets.length;
  const draft: HarnessDraft = { builder, title, ...describe(builder) };
  draft.program?.clocks.set(clock, CLOCK_PERIOD);
  others.set(title, draft);
  site.apart({ builder, domain, program: draft.program }, runBody);
  if (draft.program) {
    excuseUnusedDeletions(draft.program);
    leaveLowResetsToTest(builder, draft.program.steps);
    warnOfHeldResets(reporter, builder);
    warnOfEndlessResets(reporter, builder, draft.program);
  } else freeInputs(builder, firstOwn);
}

export function buildTest(call: Call): void {
  const { context, site } = call;
  call.check(1, 1, ['max_cycles']);
  const bound = call.has('max_cycles') ? call.count('max_cycles', 1) : MAX_CYCLES;
  buildHarness(call, 'test', context.catalog.tests, (builder) => ({
    bound,
    program: new ProgramBuilder(site, 'test', builder),
  }));
}

export function buildProof(call: Call): void {
  const { context, site, budget } = call;
  call.check(1, 1, 'any');
  const others = [...call.keywords].filter(([key]) => !PROOF_KEYS.includes(key));
  for (const [key] of others) warnOfSlip(call, key);
  const [title, block] = [call.string(0), call.writtenBlock()];
  const describe = (): Omit<InnerProof, 'title' | 'at'> => ({
    bound: call.has('depth') ? call.count('depth', 1) : PROOF_DEPTH,
    mustProve: call.has('prove') && asKnownCondition(site, call.get('prove'), call.spanOf('prove')),
    parameters: toAnnotations(budget, others, call.span),
  });
  if (site.builder)
    return meetInnerProof(call, { title, at: call.spanOf(0), ...describe() }, () => runHarnessBody(context, block));
  context.catalog.proofBlocks.set(title, block);
  buildHarness(call, 'proof', context.catalog.proofs, describe);
}

/** The proof of a block in `module`. `subject` is the build that holds the block. */
export function buildInnerProof(
  context: Context,
  module: ModuleBuilder,
  inner: InnerProof,
  subject: ModuleBuilder,
): void {
  const { title, at, ...settings } = inner;
  const { name, subject: origin } = nameInnerProof(context, module, title);
  const describe = (): Omit<HarnessDraft, 'builder' | 'title'> => ({ ...settings, subject: origin });
  addHarness(context, 'proof', { title: name, at }, describe, () => addSubject(context, subject, inner));
}

/** A proof keeps the keys that it does not know, so a slip would silently weaken it. */
function warnOfSlip(call: Call, key: string): void {
  const meant = closestName(key, PROOF_KEYS) ?? OTHER_SPELLINGS.get(key);
  if (!meant) return;
  call.reporter.warn(call.keySpan(key), 'unknown-key', `\`${key}:\` does nothing to the proof`, {
    hint: `write \`${meant}:\`; or, if it is a parameter of your own, end the line with \`# allow: unknown-key\``,
  });
}

function runHarnessBody(context: Context, block: BlockValue): void {
  const scope = new Scope(block.scope, { boundary: true });
  hoist(context, block.node.body, scope);
  context.evaluateBody(block.node.body, scope, true);
}

/**
 * `replay("name", input: bits)`: a record of the block's free inputs. Given `clk:`, it has the block's clock and reset too.
 * For a block in a module, the second argument is that module.
 */
export function replay(call: Call): Value {
  const { context, site } = call;
  runningTest(site, '`replay`');
  const builder = site.module();
  const title = call.string(0);
  const runBody = replayedBody(call, title);
  context.catalog.replaying.add(builder);
  const byHand = new Map<string, WireNet>();
  if (call.has('clk')) {
    byHand.set('clk', builder.addNet('wire', CLOCK, { hint: 'clk', port: 'input' }));
    byHand.set('rst', builder.addNet('wire', BOOL, { hint: 'rst', port: 'input' }));
  }
  const domain = byHand.size
    ? { ...site.domain!, clock: (): Net => byHand.get('clk')!, reset: atBothLevels(() => byHand.get('rst')!) }
    : site.domain;
  const first = builder.nets.length;
  site.inFrame(call.span, `in the proof "${title}"`, () => site.apart({ builder, domain }, runBody));
  const free = new Map([...byHand, ...freeInputs(builder, first)]);
  call.check(1, 2, [...free.keys()]);
  for (const [name, net] of free) if (call.has(name)) net.init = BigInt.asUintN(net.width, call.integer(name));
  for (const net of free.values()) net.staysLive = true;
  return site.record([...free].map(([name, net]) => [name, scalarOf(net)]));
}

function replayedBody(call: Call, title: string): () => void {
  const { context, reporter } = call;
  const at = call.spanOf(0);
  if (call.has(1)) {
    const definition = definitionOf(context, call.get(1), call.spanOf(1)) ?? call.refuse(1, 'a module');
    const subject = elaborateModule(context, definition, call.spanOf(1), title);
    return () => addSubject(context, subject, { title, at });
  }
  const { proofBlocks } = context.catalog;
  const block =
    proofBlocks.get(title) ??
    reporter.failUnknown(at, `no \`formal\` block is called "${title}"`, title, proofBlocks.keys());
  return () => runHarnessBody(context, block);
}
