/** Built-in functions that open a block of hardware, or that build some. */

import type { Call } from '../builtins/call.js';
import { random } from '../builtins/random.js';
import { methods, takes } from '../builtins/table.js';
import { asKnownCondition, conditionBit, toHardware } from '../hardware/coerce.js';
import { buildContract } from '../hardware/contracts.js';
import { delay, unsafeCrossing } from '../hardware/delay.js';
import { domainSignal, netFor } from '../hardware/domains.js';
import type { Domain } from '../hardware/domains.js';
import { isConditional } from '../hardware/guards.js';
import { resultOf } from '../hardware/moments.js';
import { scalarOf } from '../hardware/nets.js';
import type { Net } from '../hardware/nets.js';
import { pinOf, pullPin } from '../hardware/pins.js';
import { read } from '../hardware/places.js';
import { SeqBlock } from '../hardware/seq.js';
import type { Site } from '../hardware/site.js';
import { computed } from '../numbers/emitter.js';
import { buildSequencer } from '../programs/sequencer.js';
import { fork } from '../programs/stimulus.js';
import { refuseValue } from '../values/refusals.js';
import { BOOL, CLOCK, isVerilogBit } from '../values/types.js';
import { is, leavesOf } from '../values/value.js';
import type { Value } from '../values/value.js';
import { publishNames } from './bindings.js';
import { clock } from './clocks.js';
import { replay } from './harnesses.js';
import { blockScope } from './invoke.js';
import { evaluateLoop } from './loops.js';

/** Runs the block once, as plain statements. */
function runInPlace(call: Call, args: readonly Value[] = []): void {
  const block = call.writtenBlock();
  call.context.evaluateBody(block.node.body, blockScope(call.context, block, args), true);
}

/** Runs the block of `domain` or `seq`. What it declares stays visible after it. */
function runOpenly(call: Call): Value {
  const { context, site } = call;
  const block = call.writtenBlock();
  const scope = blockScope(context, block, []);
  const value = resultOf(site, () => context.evaluateBody(block.node.body, scope, call.dropped));
  publishNames(site, scope, block.scope);
  return value;
}

function signalOption(call: Call, key: 'clock' | 'reset'): () => Net {
  const { site, reporter } = call;
  const [value, span] = [call.get(key), call.spanOf(key)];
  if (key === 'clock' && !(is(value, 'scalar') && (value.type.kind === 'clockType' || isVerilogBit(value.type))))
    refuseValue(reporter, value, span, 'a Clock', 'write `.as(Clock)` to derive one from a Bool');
  const bit = is(value, 'scalar') && key === 'clock' ? read(site, value) : conditionBit(site, value, span);
  const net = netFor(
    site.module(),
    site.program?.wiring.structural(bit, true) ?? site.program?.follow(bit) ?? bit,
    key === 'clock' ? CLOCK : BOOL,
    key === 'clock' ? 'derived_clk' : 'derived_rst',
  );
  return () => net;
}

function changeDomain(call: Call): Value {
  const { site, reporter } = call;
  site.module('`domain`');
  const outer = site.domain!;
  const givenReset = (): Domain['reset'] => (call.get('reset') === null ? undefined : signalOption(call, 'reset'));
  const domain: Domain = {
    clock: call.has('clock') ? signalOption(call, 'clock') : outer.clock,
    reset: call.has('reset') ? givenReset() : outer.reset,
    edge: call.choice('edge', ['rise', 'fall'], outer.edge),
    active: call.choice('active', ['high', 'low'], outer.active),
    async: call.has('async') ? asKnownCondition(site, call.get('async'), call.spanOf('async')) : outer.async,
  };
  site.effects++;
  if (call.block) return site.within({ domain }, () => runOpenly(call));
  if (isConditional(site.guard)) {
    reporter.fail(call.span, 'misplaced', 'the domain of the rest of the module cannot depend on a signal', {
      hint: 'give `domain` a block, or move it out of the condition',
    });
  }
  site.domain = domain;
  return null;
}

function seq(call: Call): Value {
  const { site } = call;
  if (site.seq || site.program) return runOpenly(call);
  const block = new SeqBlock(site, site.module('`seq`'));
  const value = site.within({ seq: block }, () => runOpenly(call));
  block.close();
  return value;
}

/** The domain's reset, as `true` while it is active. */
function currentReset(site: Site): Value {
  site.module('`rst`');
  const { reset, active } = site.domain!;
  return reset && active === 'high' ? scalarOf(reset()) : computed(site, BOOL, domainSignal(site.domain!, 'reset'));
}

function sequencer(call: Call): Value {
  const start = call.has(0) ? conditionBit(call.site, call.get(0), call.spanOf(0)) : undefined;
  return buildSequencer(call.site, start, () => runInPlace(call));
}

function contract(call: Call): Value {
  const results = buildContract(call.site, call.args, (values) => runInPlace(call, values));
  return results.length > 1 ? call.site.list(results) : (results[0] ?? null);
}

function pull(call: Call): Value {
  const { site, reporter } = call;
  for (const leaf of leavesOf(toHardware(site, call.get(0), call.spanOf(0)))) {
    const pin = pinOf(site, leaf);
    if (pin?.width !== leaf.type.width) return refuseValue(reporter, leaf, call.spanOf(0), 'a whole `inout` pin');
    pullPin(reporter, pin, call.name === 'pullup' ? 'up' : 'down');
  }
  site.effects++;
  return null;
}

function delayed(call: Call): Value {
  const which = call.has(1) ? 1 : 'n';
  const count = call.has(which) ? call.count(which) : 1;
  return delay(call.site, call.get(0), count, call.get('reset') ?? undefined, call.spanOf(0));
}

export const STRUCTURE_FUNCTIONS = methods<unknown>({
  clk: ({ site }) => {
    site.module('`clk`');
    return scalarOf(site.domain!.clock());
  },
  rst: ({ site }) => currentReset(site),
  domain: takes(0, changeDomain, ['clock', 'edge', 'reset', 'active', 'async']),
  seq,
  delay: takes([1, 2], delayed, ['reset', 'n']),
  past: takes([1, 2], delayed, ['n']),
  unsafe_crossing: takes(1, (call) => unsafeCrossing(call.site, call.get(0), call.spanOf(0))),
  'pullup pulldown': takes(1, pull),
  sequencer: takes([0, 1], sequencer),
  contract: takes([0, Infinity], contract),
  loop: (call) => evaluateLoop(call.context, call.writtenBlock().node.body, call.writtenBlock().scope, call.span),
  fork: (call) => {
    fork(call.site, () => runInPlace(call));
    return null;
  },
  replay: takes([1, 2], (call) => replay(call), 'any'),
  random: takes(1, random, ['weights', 'tries']),
  clock: takes(0, clock, ['period', 'of', 'ratio']),
});
