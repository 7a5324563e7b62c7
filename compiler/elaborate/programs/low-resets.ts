/** Resets that are the test's own to release. */

import type { Step } from '../../ir/program.js';
import { forEachStep } from '../../ir/traverse.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import { asWire, refTo } from '../hardware/nets.js';
import type { Net, WireNet } from '../hardware/nets.js';
import type { Reporter } from '../reporting/reporter.js';
import type { ProgramBuilder } from './builder.js';

/**
 * An instance whose `rst` the test first sets to true waits for that. A test that sets its own `rst` before any time
 * passes, and leaves it true, takes that signal for active low, so it reaches the instances as it is.
 */
export function leaveLowResetsToTest(builder: ModuleBuilder, body: readonly Step[]): void {
  const lows = builder.netsOfKind('wire').filter((net) => {
    const port = asWire(net.instancePort?.port);
    return port?.role === 'reset' && port.resetsAt === 'low';
  });
  if (lows.length === 0) return;
  const steps: Step[] = [];
  forEachStep(body, (step) => steps.push(step));
  const writesTo = ({ id }: Net): Step[] => steps.filter((step) => step.kind === 'assign' && step.target === id);
  const own = builder.implicitPorts.reset!;
  const ownWrites = writesTo(own);
  const firstWait = steps.findIndex(({ kind }) => kind === 'pause' || kind === 'wait');
  const isOwnLow = sets(ownWrites.at(-1), 1n) && steps.indexOf(ownWrites[0]) < firstWait;
  for (const net of lows) {
    if (sets(writesTo(net)[0], 1n)) net.init ??= 0n;
    else if (isOwnLow && isLeftAlone(net)) builder.assign(net, refTo(own), [], { at: net.at });
  }
}

/** An input begins at zero, so one that is an active-low reset would hold its instance for the whole test. */
export function warnOfHeldResets(reporter: Reporter, builder: ModuleBuilder): void {
  for (const net of builder.netsOfKind('wire')) {
    if (!net.instancePort || !isLeftAlone(net)) continue;
    const { draft, port } = net.instancePort;
    if (port.kind !== 'wire' || port.resetsAt !== 'low' || port.role || port.fallback?.value) continue;
    reporter.warn(draft.at, 'reset-polarity', `nothing drives \`${port.name}\`, so this stays in reset`, {
      hint: `write \`.new(${port.name}: !rst)\``,
    });
  }
}

/** Warns of an instance that a test holds in reset from start to end, while time passes. */
export function warnOfEndlessResets(reporter: Reporter, builder: ModuleBuilder, program: ProgramBuilder): void {
  const steps: Step[] = [];
  for (const body of program.bodies) forEachStep(body, (step) => steps.push(step));
  const firstWait = steps.findIndex(({ kind }) => kind === 'pause' || kind === 'wait' || kind === 'call');
  if (firstWait < 0) return;
  const staysAt = (net: WireNet, level: bigint): boolean => {
    const writes = steps.filter((step) => step.kind === 'assign' && step.target === net.id);
    const begins = net.init === level || (program.steps.includes(writes[0]) && steps.indexOf(writes[0]) < firstWait);
    return begins && !net.connections && writes.every((step) => sets(step, level));
  };
  for (const net of builder.netsOfKind('wire')) {
    const port = asWire(net.instancePort?.port);
    if (!port?.resetsAt) continue;
    const followsTest = port.role === 'reset' && port.resetsAt === 'high' && isLeftAlone(net);
    if (!staysAt(followsTest ? builder.implicitPorts.reset! : net, port.resetsAt === 'high' ? 1n : 0n)) continue;
    const message = 'this is held in reset for the whole test, so it does nothing and its assertions are never checked';
    reporter.warn(net.instancePort!.draft.at, 'unchecked', message, {
      hint: 'release the reset with `:=` after a `step`, or leave it to the test, which resets it at the start',
    });
  }
}

function isLeftAlone(net: WireNet): boolean {
  return !net.programmed && !net.connections && !net.freeValue && net.init === undefined;
}

function sets(step: Step | undefined, level: bigint): boolean {
  return step?.kind === 'assign' && step.value.op === 'const' && step.value.value === level;
}
