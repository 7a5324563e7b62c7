import { namesIn, targetsOf } from '../ir/body.js';
import { concat, ref, unary } from '../ir/build.js';
import type { ClockedProcess, Instance, Module, Signal } from '../ir/design.js';
import type { Expr } from '../ir/expression.js';
import { combinationalBody } from '../ir/process.js';
import type { Assign } from '../ir/statement.js';
import { forEachStep } from '../ir/traverse.js';
import { appendTo } from '../source/maps.js';

/** A value that must not glitch. For a reset, `joins` is the gate that only joins it to other resets. */
export interface Steady {
  readonly value: Expr;
  readonly joins?: 'and' | 'or';
}

/** Where the plain wiring behind a value ends. */
export interface WiringEnds {
  readonly logic: Expr[];
  readonly inputs: Steady[];
}

export interface WiringFollower {
  follow(start: Steady): WiringEnds;
}

/** A black box with no clock is taken for a buffer if it has one input, and for logic if it has more. */
export function wiringOfGate(inputs: readonly Signal[]): WiringFollower {
  return {
    follow: ({ value }) =>
      inputs.length > 1
        ? { logic: [value], inputs: [] }
        : { logic: [], inputs: inputs.map((input) => ({ value: ref(input) })) },
  };
}

const INVERTED = { and: 'or', or: 'and' } as const;

/** Finds a module's synchronisers, and tells the wiring in front of them from logic, which can glitch. */
export class Synchronisers implements WiringFollower {
  private readonly drivers = new Map<string, Assign[]>();
  private readonly conditional = new Set<string>();
  private readonly outputs = new Map<string, { instance: Instance; port: string }>();
  private readonly inputs: ReadonlySet<string>;

  constructor(
    module: Module,
    /** Nothing for a black box with a clock, whose outputs are taken as steady. */
    private readonly inside: (module: string) => WiringFollower | undefined,
  ) {
    this.inputs = new Set(module.signals.filter(({ port }) => port === 'input').map(({ name }) => name));
    for (const statement of combinationalBody(module)) {
      if (statement.kind === 'assign' && typeof statement.low === 'number') {
        appendTo(this.drivers, statement.target, statement);
      } else targetsOf([statement], this.conditional);
    }
    for (const instance of module.instances) {
      for (const { port, signal } of instance.outputs) this.outputs.set(signal, { instance, port });
    }
  }

  /** What enters through `unsafe_crossing` into an asynchronous reset, or into a chain of registers that only copy, which may be the bits of one. */
  entriesOf({ body, reset, onReset }: ClockedProcess): (Steady & { stage: Assign })[] {
    // Under an enable, a wider register is taken to catch data that a handshake holds steady.
    const copies = body.filter((statement) => statement.kind === 'assign');
    forEachStep(
      body.filter(({ kind }) => kind !== 'assign'),
      (step) => {
        if (step.kind === 'assign' && step.value.width === 1) copies.push(step);
      },
    );
    const copied = new Set(copies.flatMap(({ value }) => signalsWiredTo(value)));
    const entries: (Steady & { stage: Assign })[] = [];
    for (const stage of copies.filter(({ target }) => copied.has(target))) {
      for (const name of signalsWiredTo(stage.value)) {
        const crossing = this.crossingBehind(name);
        if (crossing) entries.push({ value: crossing.value, stage });
      }
      // Logic that joins two crossings glitches as it would in front of them.
      const joined = stage.value.width === 1 ? this.crossingsInto(stage.value) : [];
      if (joined.length > 1) entries.push({ value: unary('xorr', concat(joined)), stage });
    }
    const crossing = reset?.async && onReset.length > 0 && this.crossingBehind(reset.signal);
    if (crossing) {
      const stage = { ...onReset[0], at: crossing.at };
      entries.push({ value: crossing.value, joins: reset.active === 'high' ? 'or' : 'and', stage });
    }
    return entries;
  }

  /** The values that cross, and reach this one within the cycle. */
  private crossingsInto(value: Expr): Expr[] {
    const found: Expr[] = [];
    const names = namesIn([value]);
    for (const name of names) {
      for (const driver of this.drivers.get(name) ?? []) {
        if (driver.crossing) found.push(driver.value);
        else namesIn([driver.value], names);
      }
    }
    return found;
  }

  private crossingBehind(name: string): Assign | undefined {
    const seen = new Set<string>();
    let [driver] = this.drivers.get(name) ?? [];
    while (driver && !driver.crossing && driver.value.op === 'ref' && !seen.has(driver.target)) {
      seen.add(driver.target);
      [driver] = this.drivers.get(driver.value.name) ?? [];
    }
    return driver?.crossing ? driver : undefined;
  }

  follow(start: Steady): WiringEnds {
    const ends: WiringEnds = { logic: [], inputs: [] };
    const seen = new Set<Expr | string>();
    const pending = [start];
    for (const steady of pending) {
      const { value } = steady;
      const key = value.op === 'ref' ? value.name : value;
      if (seen.has(key)) continue;
      seen.add(key);
      if (value.op === 'ref' && this.inputs.has(value.name)) ends.inputs.push(steady);
      const behind = value.op === 'ref' ? this.behindSignal(value.name, steady) : behindOperator(steady);
      if (!behind) ends.logic.push(value);
      for (const next of behind ?? []) pending.push(next);
    }
    return ends;
  }

  /** Nothing if logic drives the signal. */
  private behindSignal(name: string, { value, joins }: Steady): Steady[] | undefined {
    if (this.conditional.has(name)) return undefined;
    const output = this.outputs.get(name);
    if (!output) {
      const drivers = this.drivers.get(name) ?? [];
      return drivers.filter(({ crossing }) => !crossing).map((driver) => ({ value: driver.value, joins }));
    }
    const { instance, port } = output;
    const inner = this.inside(instance.module)?.follow({ value: ref({ name: port, width: value.width }), joins });
    if (!inner) return [];
    return inner.logic.length > 0 ? undefined : inner.inputs.map((input) => atConnection(input, instance));
  }
}

/** An input of an instance, as its parent sees it. */
export function atConnection({ value, joins }: Steady, instance: Instance): Steady {
  return { value: instance.inputs.find(({ port }) => value.op === 'ref' && port === value.name)!.value, joins };
}

/** The signals whose bits a value only copies. `(word << 1) | bit` joins two, as `cat` does. */
function signalsWiredTo(value: Expr): string[] {
  if (value.op === 'ref') return [value.name];
  const joins = value.op === 'or' && value.args.some(({ op }) => op === 'zext') ? 'or' : undefined;
  return behindOperator({ value, joins })?.flatMap((operand) => signalsWiredTo(operand.value)) ?? [];
}

/** The operands, if each bit of the result follows one of their bits; nothing if the operator is logic. */
function behindOperator({ value, joins }: Steady): Steady[] | undefined {
  if (value.op === 'const' || value.op === 'ref') return [];
  const { op, args } = value;
  if (op === 'not') return [{ value: args[0], joins: joins && INVERTED[joins] }];
  const isWiring = op === joins || ['slice', 'concat', 'zext', 'sext'].includes(op);
  const isFixedShift = ['shl', 'lshr', 'ashr'].includes(op) && args[1]?.op === 'const';
  const isMask = ['and', 'or', 'xor'].includes(op) && args.some((operand) => operand.op === 'const');
  return isWiring || isFixedShift || isMask ? args.map((operand) => ({ value: operand, joins })) : undefined;
}
