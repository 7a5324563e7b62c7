import type { Sample } from '../../../ir/coverage.js';
import type { Clocking, Reset } from '../../../ir/design.js';
import type { Expr } from '../../../ir/expression.js';
import type { Segment } from '../builder.js';
import type { Code, Load, Word } from '../code.js';
import type { InstanceLayout, Range } from '../program.js';
import { BASE } from '../schedule/schedule.js';
import type { Gate } from '../sleep/gates.js';
import { eachLimb, loadLimbs } from '../values/bits.js';
import type { Expressions } from '../values/expressions.js';
import type { Effect, Limbs, Value } from '../values/value.js';
import { apply, at, call, put, word } from '../words.js';

/** A word in an instance's memory that its parent fills with a limb of an input. */
export interface InputWord {
  readonly port: string;
  readonly limb: number;
  readonly address: number;
}

/** A routine that takes an instance's base. */
export interface InstanceRoutine {
  readonly routine: string;
  /** The first `passed` are its other arguments, and the rest must be filled in memory. */
  readonly inputs: readonly InputWord[];
  readonly passed: number;
}

export interface SharedOutput {
  readonly address: number;
  readonly width: number;
  /** What computes it, along with other outputs. Without it, the output is a register. */
  readonly group?: InstanceRoutine & { readonly outputs: readonly string[] };
}

/** The code that all instances of a module run, each on memory of its own. Addresses count from the instance's base. */
export interface SharedModule {
  readonly layout: Segment;
  readonly inputs: ReadonlyMap<number, InputWord>;
  readonly outputs: ReadonlyMap<string, SharedOutput>;
  /** `tick` reads at `flag` whether the clock fired. Without a flag, it is called only if so. */
  readonly clocks: readonly { readonly port: string; readonly edge: Clocking['edge']; readonly flag?: number }[];
  readonly asyncResets: readonly { readonly port: string; readonly active: Reset['active'] }[];
  readonly tick?: InstanceRoutine;
  readonly show?: InstanceRoutine;
  readonly audit?: InstanceRoutine;
  readonly samples: ReadonlyMap<Sample, InstanceRoutine>;
  readonly scope: InstanceLayout;
  /** Worked out when first asked for. */
  resting(): Resting;
}

/** What it takes for an instance of shared code to sleep. */
export interface Resting {
  readonly registers: readonly Range[];
  /** The operations to expect of `tick`. */
  readonly cost: number;
  readonly gate?: Gate<InputWord>;
  /** A routine that is called as `tick` is. It sets the word if `tick` would do more than write registers. */
  stirring(stirred: Load): string;
}

/** An instance that runs shared code, as its parent sees it. It is also the region of all its state. */
export class SharedInstance {
  readonly offset: number;
  private readonly based: boolean;
  private readonly results = new Map<string, Limbs>();

  constructor(
    readonly code: SharedModule,
    parent: { readonly layout: Segment; readonly based: boolean },
    private readonly expressions: Expressions,
    private readonly connection: (port: string) => Expr,
  ) {
    this.offset = parent.layout.embed(code.layout);
    this.based = parent.based;
  }

  input(port: string): Limbs {
    return this.expressions.limbs(this.connection(port));
  }

  /** All that its `tick` is given. */
  inputs(): Value[] {
    return this.code.tick?.inputs.map((input) => this.valueOf(input)) ?? [];
  }

  /** The gate of its code, in the parent's values. One value may drive several inputs. */
  gate(): Gate<Value> | undefined {
    const { gate } = this.code.resting();
    if (!gate) return undefined;
    const covered = new Set([...gate.covered].map((input) => this.valueOf(input)));
    for (const input of this.code.tick!.inputs) if (!gate.covered.has(input)) covered.delete(this.valueOf(input));
    return { input: this.valueOf(gate.input), covered };
  }

  /** The parent's expressions that an output depends on. */
  inputsFor(output: string): Expr[] {
    return this.code.outputs.get(output)!.group?.inputs.map(({ port }) => this.connection(port)) ?? [];
  }

  read(port: string): Limbs {
    const { graph } = this.expressions;
    const { address, width, group } = this.code.outputs.get(port)!;
    if (!group) return loadLimbs(graph, { address: this.offset + address, based: this.based, region: this }, width);
    if (!this.results.has(port)) {
      const outputs = group.outputs.map((name) => this.code.outputs.get(name)!);
      const results = outputs.flatMap((output) => eachLimb(output.width, (limb) => this.word(output.address + limb)));
      const ones = outputs.flatMap((output) => eachLimb(output.width, (_, bits) => bits));
      const limbs = graph.opaque({ ...this.invoke(group), results, region: this }, ones);
      let next = 0;
      group.outputs.forEach((name, index) =>
        this.results.set(
          name,
          eachLimb(outputs[index].width, () => limbs[next++]),
        ),
      );
    }
    return this.results.get(port)!;
  }

  /** `fired` has a value for each of the code's clocks. */
  tick(fired: readonly Value[]): Effect[] {
    const flags = this.code.clocks.flatMap(({ flag }, index) =>
      flag === undefined ? [] : [[flag, fired[index]] as const],
    );
    return this.code.tick ? [{ kind: 'code', ...this.invoke(this.code.tick, flags), region: this }] : [];
  }

  /** The code of `tick`'s effect, for another routine that takes the same. */
  callInstead(routine: string): (words: readonly Word[]) => Code {
    const flags = this.code.clocks.flatMap(({ flag }) =>
      flag === undefined ? [] : [[flag, this.expressions.graph.zero] as const],
    );
    return this.invoke({ ...this.code.tick!, routine }, flags).code;
  }

  show(): (Effect & { kind: 'code' })[] {
    return this.code.show ? [{ kind: 'code', ...this.invoke(this.code.show) }] : [];
  }

  audit(): Effect[] {
    return this.code.audit ? [{ kind: 'code', ...this.invoke(this.code.audit) }] : [];
  }

  sample(which: Sample): Effect[] {
    const routine = this.code.samples.get(which);
    return routine ? [{ kind: 'code', ...this.invoke(routine), region: this }] : [];
  }

  /** The scope at the parent's addresses. An input is wherever `expose` keeps what drives it. */
  scope(name: string, expose: (limbs: Limbs) => number): InstanceLayout {
    const translate = (address: number): number => {
      const input = this.code.inputs.get(address);
      return input ? expose(this.input(input.port)) + input.limb : this.offset + address;
    };
    const moved = (addresses: ReadonlyMap<string, number>, move: (address: number) => number): Map<string, number> =>
      new Map([...addresses].map(([key, address]) => [key, move(address)]));
    const visit = (scope: InstanceLayout): InstanceLayout => ({
      ...scope,
      base: scope.base === undefined ? undefined : this.offset + scope.base,
      signals: moved(scope.signals, translate),
      memories: moved(scope.memories, (address) => this.offset + address),
      registers: moved(scope.registers, (address) => this.offset + address),
      children: scope.children.map(visit),
    });
    return { ...visit(this.code.scope), name };
  }

  private valueOf({ port, limb }: InputWord): Value {
    return this.input(port)[limb];
  }

  private word(address: number): Load {
    return at(this.offset + address, this.based ? BASE : undefined);
  }

  private invoke(
    { routine, inputs, passed }: InstanceRoutine,
    extra: readonly (readonly [address: number, value: Value])[] = [],
  ): { inputs: Value[]; code: (words: readonly Word[]) => Code } {
    const fills = [...inputs.map(({ port, limb, address }) => [address, this.input(port)[limb]] as const), ...extra];
    const base = this.based ? apply('add', BASE, this.offset) : word(this.offset);
    return {
      inputs: fills.map(([, value]) => value),
      code: (words) => [
        ...words.flatMap((value, index) => (index < passed ? [] : [put(this.word(fills[index][0]), value)])),
        call(routine, [base, ...words.slice(0, passed)]),
      ],
    };
  }
}
