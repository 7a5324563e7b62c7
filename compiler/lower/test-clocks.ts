// Turns each clock that a model makes into one more clock of the test, which reaches the model through new inputs. Its
// period is worked out exactly from the clock that it follows, so engines, waveforms and replays need nothing new.
import { ref } from '../ir/build.js';
import type { Design, Fraction, Module, Signal } from '../ir/design.js';
import { flattenDesign } from '../ir/flatten.js';
import { CLOCK_SOURCE, product, UNKNOWN_TEST_CLOCK } from '../ir/made-clocks.js';
import { byName, mapProgramBodies, variablesOf } from '../ir/module.js';
import type { NameSupply } from '../ir/names.js';
import { originFinder } from '../ir/polarity.js';
import { wireProcess } from '../ir/process.js';
import type { Step, Test, TestClock } from '../ir/program.js';
import { threadPorts } from '../ir/threading.js';
import type { ExtendedModule } from '../ir/threading.js';
import { flatMapSteps, someStep } from '../ir/traverse.js';
import { DesignError, errorAt } from '../source/diagnostic.js';
import type { Span } from '../source/span.js';

/** The engines count fractions of a picosecond in one word. */
const MAX_DENOMINATOR = 2n ** 30n;
const MAX_PICOSECONDS = 10n ** 15n;

type ClockedDesign = Pick<Test, 'design' | 'clocks'>;

interface Source {
  /** Instance names from the top down. */
  readonly path: readonly string[];
  readonly module: Module;
  /** Of the top's own instance that holds it. */
  readonly at?: Span;
}

/** Also points each wait for a copy of a clock at the clock itself. It throws a `DesignError` if a period is not fixed. */
export function withMadeClocks(original: Test): Test {
  const routines = [original.program, ...original.program.procedures];
  const waitsForCopy = (step: Step): boolean =>
    'clock' in step && !!step.clock && original.clocks.every(({ signal }) => signal !== step.clock);
  if (!makesClocks(original.design) && !routines.some(({ body }) => someStep(body, waitsForCopy))) return original;

  const reserved = variablesOf(original.program).map(({ name }) => name);
  const { design, clocks, originOf } = driveMadeClocks(original, reserved);
  const isAmong = (some: readonly TestClock[], name: string): boolean => some.some(({ signal }) => signal === name);
  const redirect = (step: Step): Step => {
    if ((step.kind !== 'pause' && step.kind !== 'pulse') || !step.clock || isAmong(original.clocks, step.clock))
      return step;
    const origin = originOf(ref({ name: step.clock, width: 1 }));
    if (origin && !origin.isInverted && isAmong(clocks, origin.name)) return { ...step, clock: origin.name };
    const { message, hint } = UNKNOWN_TEST_CLOCK;
    throw new DesignError(errorAt(step.kind === 'pause' ? step.at : step.assign.at, 'type', message, { hint }));
  };
  const program = mapProgramBodies(original.program, (body) => flatMapSteps(body, redirect));
  return { ...original, design, clocks, program };
}

export function makesClocks(design: Design): boolean {
  return sourcesIn(design).length > 0;
}

/** Gives the top an input for each made clock, and adds it to `clocks`. `originOf` looks through the hierarchy. */
export function driveMadeClocks(
  original: ClockedDesign,
  reserved: readonly string[] = [],
): ClockedDesign & { readonly originOf: ReturnType<typeof originFinder> } {
  let { design } = original;
  const made = new Map<string, Source>();
  for (const source of sourcesIn(design)) {
    const threaded = threadPorts(design, source.path, drivenFromOutside, reserved);
    design = threaded.design;
    made.set(threaded.ports[0].name, source);
  }

  const flat = flattenDesign(design);
  const originOf = originFinder(flat.module);
  const periods = new Map(original.clocks.map(({ signal, picoseconds }) => [signal, whole(picoseconds)]));
  const periodOf = (signal: string, source: Source, followers: readonly string[]): Fraction => {
    const period = source.module.external!.clock!;
    const reference = flat.locate([...source.path, CLOCK_SOURCE.reference]);
    if (!reference) return period;
    const root = originOf(ref({ name: reference, width: 1 }))?.name ?? '';
    if (periods.has(root)) return product(period, periods.get(root)!);
    if (!made.has(root) || followers.includes(root)) throw unfixedReference(source);
    return product(period, periodOf(root, made.get(root)!, [...followers, signal]));
  };
  const added = [...made].map(([signal, source]) => testClock(signal, periodOf(signal, source, []), source));
  return { design, clocks: [...original.clocks, ...added], originOf };
}

function sourcesIn(design: Design): Source[] {
  const modules = byName(design.modules);
  const below = new Map<string, Source[]>();
  for (const { name, instances } of design.modules) {
    const sources = instances.flatMap((instance): Source[] => {
      const module = modules.get(instance.module)!;
      if (module.external?.clock && !module.external.model) return [{ path: [instance.name], module, at: instance.at }];
      return below
        .get(module.name)!
        .map((source) => ({ ...source, path: [instance.name, ...source.path], at: instance.at }));
    });
    below.set(name, sources);
  }
  return below.get(design.top)!;
}

function drivenFromOutside(source: Module, names: NameSupply): ExtendedModule {
  const input: Signal = { name: names.claim('made'), width: 1, kind: 'wire', port: 'input' };
  const module: Module = {
    ...source,
    signals: [...source.signals, input],
    processes: [wireProcess(CLOCK_SOURCE.out, ref(input))],
    external: { ...source.external!, model: 'logic' },
  };
  return { module, ports: [input] };
}

function whole(picoseconds: number): Fraction {
  return { numerator: BigInt(picoseconds), denominator: 1n };
}

function testClock(signal: string, { numerator, denominator }: Fraction, source: Source): TestClock {
  const divisor = 2n * denominator;
  const half = numerator / divisor;
  if (half < 1n || 2n * half > MAX_PICOSECONDS || divisor > MAX_DENOMINATOR) {
    const message = `${describe(source)} would have a period of ${numerator}/${denominator} ps, which cannot be simulated`;
    const hint = 'a period must be from 2 ps to 1000 s, with a denominator of at most 2 ** 29';
    throw new DesignError(errorAt(source.at, 'unsupported', message, { hint }));
  }
  const excess = { numerator: Number(numerator % divisor), denominator: Number(divisor) };
  return { signal, picoseconds: Number(2n * half), ...(excess.numerator > 0 && { excess }) };
}

function unfixedReference(source: Source): DesignError {
  const message = `${describe(source)} follows a signal that has no fixed period, so it cannot be simulated`;
  const hint =
    'wire its reference straight to `clk`, to a `clock(period: ...)`, or to another clock that a model makes';
  return new DesignError(errorAt(source.at, 'unsupported', message, { hint }));
}

function describe({ path }: Source): string {
  return `the clock that \`${path.slice(0, -1).join('.') || path[0]}\` makes`;
}
