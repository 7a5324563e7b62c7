/** A proof as one flat module, in which whatever is free is an input. */
import { targetsOf } from '../../ir/body.js';
import { binary, constant, ref, unknownMask } from '../../ir/build.js';
import { Cones } from '../../ir/cones.js';
import type { Module, Signal } from '../../ir/design.js';
import { flattenDesign } from '../../ir/flatten.js';
import { freshNames, mapModuleExprs, topOf } from '../../ir/module.js';
import { clockedProcesses, combinationalBody } from '../../ir/process.js';
import type { Proof } from '../../ir/program.js';
import { rewriter } from '../../ir/traverse.js';
import { resolvePins } from '../../lower/pins.js';
import { standingsOf } from './assumptions.js';
import { claimsOf } from './claims.js';
import type { Claims } from './claims.js';
import { expandMemories } from './small-memories.js';

export interface Subject extends Claims {
  readonly proof: Proof;
  /** Its inputs, apart from clocks and the reset. */
  readonly inputs: readonly Signal[];
  /** The inputs that the block leaves free, which a test can drive. The others are `dont_care`s and black boxes' outputs. */
  readonly drivable: ReadonlySet<string>;
  /** The proof's own clock, then the free ones. */
  readonly clocks: readonly string[];
}

/** Memories of at most `mostWordsExpanded` words become registers, which solvers handle far faster than small arrays. */
export function subjectOf(proof: Proof, mostWordsExpanded = 32): Subject {
  const { clock, reset } = proof;
  const pinless = resolvePins(proof.design, { clocks: [clock], reset: { signal: reset, active: 'high' } }, 'unknown');
  const unknowns = new Set<Signal>();
  const design = { ...pinless, modules: pinless.modules.map((module) => withUnknownsAsWires(module, unknowns)) };
  const { module: whole, locate } = flattenDesign(design);
  const module = expandMemories(withFreeInputs(whole), mostWordsExpanded);
  const free = module.signals.filter(({ port, name }) => port === 'input' && name !== clock && name !== reset);
  const drivable = new Set(
    topOf(proof.design)
      .signals.filter(({ port }) => port === 'input')
      .map(({ name }) => name),
  );
  const cones = new Cones(module);
  const clocking = cones.of(
    clockedProcesses(module).map(({ clock }) => clock),
    'logic',
  );
  const isClock = ({ type, name }: Signal): boolean =>
    type?.kind === 'clock' && (drivable.has(name) || clocking.has(name));
  return {
    ...claimsOf(module, proof, standingsOf(design, { module, locate }, cones, unknowns)),
    proof,
    inputs: free.filter((signal) => !isClock(signal)),
    drivable,
    clocks: [clock, ...free.filter(isClock).map(({ name }) => name)],
  };
}

/** Each `dont_care` gets a wire with no driver before modules are copied, so that each instance has its own. They join `unknowns`. */
function withUnknownsAsWires(module: Module, unknowns: Set<Signal>): Module {
  const names = freshNames(module);
  const added: Signal[] = [];
  const replace = rewriter((expr) => {
    if (expr.op !== 'const' || !unknownMask(expr)) return expr;
    const free = unknownMask(expr);
    const { width, value, at } = expr;
    added.push({ name: names.claim('dont_care'), width, kind: 'wire', at });
    return binary('or', binary('and', ref(added[added.length - 1]), constant(width, free)), constant(width, value));
  });
  const replaced = mapModuleExprs(module, replace);
  for (const wire of added) unknowns.add(wire);
  return { ...replaced, signals: [...module.signals, ...added] };
}

function withFreeInputs(module: Module): Module {
  const driven = targetsOf(combinationalBody(module));
  const signals = module.signals.map((signal): Signal =>
    signal.kind === 'wire' && !driven.has(signal.name) ? { ...signal, port: 'input' } : signal,
  );
  return { ...module, signals, instances: [] };
}
