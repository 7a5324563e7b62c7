import { expandIndexedAssign, partitionBody, targetOf } from '../ir/body.js';
import { isKnown } from '../ir/build.js';
import { dropOverwritten } from '../ir/assigned-bits.js';
import type { PortDependencies } from '../ir/dependencies.js';
import type { Instance, Module, Signal } from '../ir/design.js';
import type { Binary, Expr } from '../ir/expression.js';
import { byName } from '../ir/module.js';
import { combinationalBody } from '../ir/process.js';
import type { Assign, Statement } from '../ir/statement.js';
import { flatMapSteps } from '../ir/traverse.js';
import { appendTo, getOrAdd, remember } from '../source/maps.js';
import type { ModuleLookup } from './wording.js';

export interface Hierarchy {
  readonly moduleOf: ModuleLookup;
  readonly portsOf: (module: string) => PortDependencies;
}

/** Who drives each signal of a module. */
interface Drivers {
  readonly signals: ReadonlyMap<string, Signal>;
  readonly bodies: ReadonlyMap<string, readonly Statement[]>;
  readonly instances: ReadonlyMap<string, { instance: Instance; port: string }[]>;
}

/** A module at one place in the hierarchy. */
interface PlacedModule {
  readonly module: Module;
  readonly drivers: Drivers;
  /** Instance names, each followed by a dot. */
  readonly prefix: string;
  readonly outer?: { placed: PlacedModule; inputs: ReadonlyMap<string, Expr>; outputs: ReadonlyMap<string, string> };
  readonly inner: Map<Instance, PlacedModule>;
  readonly bits: Map<Expr | string, readonly number[]>;
}

export interface SignalBit {
  readonly prefix: string;
  readonly signal: Signal;
  readonly bit: number;
}

export interface PortConnection {
  readonly prefix: string;
  readonly signal: Signal;
  readonly at: Assign['at'];
}

const CONSTANT = 0;

/**
 * What each bit of some suspect signals depends on, through instances too. The module's other signals count as
 * constants. `lower/loops.ts` must be able to separate whatever this finds to be separate.
 */
export class BitGraph {
  readonly edges: number[][] = [[]];
  readonly signalBits = new Map<number, SignalBit>();
  readonly connections = new Map<number, PortConnection>();
  private readonly drivers = new Map<Module, Drivers>();
  private readonly pending: (() => void)[] = [];

  constructor(
    module: Module,
    private readonly suspects: ReadonlySet<string>,
    private readonly hierarchy: Hierarchy,
  ) {
    const top = this.place(module, '');
    for (const name of suspects) this.signal(top, name);
    while (this.pending.length > 0) this.pending.pop()!();
  }

  private add(sources: number[]): number {
    return this.edges.push(sources) - 1;
  }

  private place(module: Module, prefix: string, outer?: PlacedModule['outer']): PlacedModule {
    const drivers = getOrAdd(this.drivers, module, () => driversOf(module));
    return { module, drivers, prefix, outer, inner: new Map(), bits: new Map() };
  }

  private enter(placed: PlacedModule, instance: Instance): PlacedModule {
    return getOrAdd(placed.inner, instance, () => {
      const inputs = new Map(instance.inputs.map(({ port, value }) => [port, value]));
      const outputs = new Map(instance.outputs.map(({ port, signal }) => [port, signal]));
      const module = this.hierarchy.moduleOf(instance.module);
      return this.place(module, `${placed.prefix}${instance.name}.`, { placed, inputs, outputs });
    });
  }

  /** The nodes of a signal's bits. Their edges are filled in later, so a long chain needs no deep recursion. */
  private signal(placed: PlacedModule, name: string): readonly number[] {
    let nodes = placed.bits.get(name);
    if (nodes) return nodes;
    const signal = placed.drivers.signals.get(name)!;
    const net = signal.kind === 'pin' ? placed.outer?.outputs.get(name) : undefined;
    // All bits of a pin count together, so any will do for a part of it.
    if (net !== undefined) nodes = this.signal(placed.outer!.placed, net).slice(0, signal.width);
    else if (!placed.outer && !this.suspects.has(name)) nodes = Array<number>(signal.width).fill(CONSTANT);
    else {
      const own = Array.from({ length: signal.width }, () => this.add([]));
      nodes = own;
      own.forEach((node, bit) => this.signalBits.set(node, { prefix: placed.prefix, signal, bit }));
      this.pending.push(() => this.connect(placed, signal, own));
    }
    placed.bits.set(name, nodes);
    return nodes;
  }

  private connect(placed: PlacedModule, signal: Signal, nodes: readonly number[]): void {
    const { name, width } = signal;
    const copy = (sources: readonly number[]): void =>
      nodes.forEach((node, bit) => this.edges[node].push(sources[bit]));
    const all = (sources: number[]): void => copy(Array<number>(width).fill(this.add(sources)));
    const input = placed.outer?.inputs.get(name);
    if (input) return copy(this.expr(placed.outer!.placed, input));
    if (signal.kind === 'pin') return all(this.pinSources(placed, name));
    if (placed.module.external && placed.outer) return all(this.boxSources(placed, name));
    for (const { instance, port } of placed.drivers.instances.get(name) ?? []) {
      copy(this.signal(this.enter(placed, instance), port));
    }
    const body = flatMapSteps(placed.drivers.bodies.get(name) ?? [], (statement) =>
      statement.kind === 'assign' ? expandIndexedAssign(statement, width) : statement,
    );
    this.connectBody(
      placed,
      signal,
      dropOverwritten(body, () => width, true),
      CONSTANT,
    );
  }

  /** A black box stays whole in every output, so all bits of its ports count together. */
  private boxSources(box: PlacedModule, port: string): number[] {
    return (this.hierarchy.portsOf(box.module.name).get(port) ?? []).flatMap((input) => this.signal(box, input));
  }

  /** So do all bits of a pin. */
  private pinSources(placed: PlacedModule, pin: string): number[] {
    if (placed.module.external && placed.outer) return this.boxSources(placed, pin);
    const signal = placed.drivers.signals.get(pin)!;
    const own = (placed.module.pinDrivers ?? [])
      .filter((driver) => driver.pin === pin)
      .map(({ enable, value, at }) => {
        const node = this.add([enable, value].flatMap((expr) => this.expr(placed, expr)));
        this.connections.set(node, { prefix: placed.prefix, signal, at });
        return node;
      });
    const joined = placed.drivers.instances.get(pin) ?? [];
    return own.concat(joined.flatMap(({ instance, port }) => this.pinSources(this.enter(placed, instance), port)));
  }

  private connectBody(placed: PlacedModule, signal: Signal, body: readonly Statement[], guard: number): void {
    const nodes = this.signal(placed, signal.name);
    for (const statement of body) {
      if (statement.kind === 'assign') {
        const connection = { prefix: placed.prefix, signal, at: statement.at };
        this.expr(placed, statement.value).forEach((source, bit) => {
          const node = this.add([source, guard]);
          this.connections.set(node, connection);
          this.edges[nodes[(statement.low as number) + bit]].push(node);
        });
      } else if (statement.kind === 'if' || statement.kind === 'case') {
        let inner = statement.kind === 'case' ? this.add([guard, ...this.expr(placed, statement.subject)]) : guard;
        for (const arm of statement.arms) {
          if ('condition' in arm) inner = this.add([inner, this.expr(placed, arm.condition)[0]]);
          this.connectBody(placed, signal, arm.body, inner);
        }
        this.connectBody(placed, signal, statement.otherwise, inner);
      }
    }
  }

  private expr(placed: PlacedModule, expr: Expr): readonly number[] {
    if (expr.op === 'ref') return this.signal(placed, expr.name);
    if (expr.op === 'const') return Array<number>(expr.width).fill(CONSTANT);
    const known = placed.bits.get(expr);
    if (known) return known;
    const args = expr.args.map((argument) => this.expr(placed, argument));
    return remember(placed.bits, expr, this.operator(expr, args));
  }

  private operator(expr: Expr, args: readonly (readonly number[])[]): readonly number[] {
    const [first] = args;
    const each = (node: (bit: number) => number): number[] => Array.from({ length: expr.width }, (_, bit) => node(bit));
    switch (expr.op) {
      case 'not':
        return first;
      case 'slice':
        return first.slice(expr.low, expr.low + expr.width);
      case 'concat':
        return args.toReversed().flat();
      case 'zext':
      case 'sext':
        return each((bit) => first[bit] ?? (expr.op === 'sext' ? first[first.length - 1] : CONSTANT));
      case 'and':
      case 'or':
      case 'xor':
        return each((bit) => this.add([first[bit], args[1][bit]]));
      case 'mux':
        return each((bit) => this.add([first[0], args[1][bit], args[2][bit]]));
      case 'add':
      case 'sub':
      case 'mul':
      case 'neg':
        return this.carryChain(args, CONSTANT);
      case 'shl':
      case 'lshr':
      case 'ashr':
        if (isKnown(expr.args[1])) return shifted(expr, first, Number(expr.args[1].value));
        if (expr.op === 'shl') return this.carryChain([first], this.add([...args[1]]));
    }
    return Array<number>(expr.width).fill(this.add(args.flat()));
  }

  /** Each bit depends on the operands' bits up to its own position. */
  private carryChain(operands: readonly (readonly number[])[], carryIn: number): number[] {
    let carry = carryIn;
    return operands[0].map((_, bit) => {
      carry = this.add([carry, ...operands.map((operand) => operand[bit])]);
      return carry;
    });
  }
}

function shifted({ op }: Binary, bits: readonly number[], amount: number): number[] {
  const fill = op === 'ashr' ? bits[bits.length - 1] : CONSTANT;
  return bits.map((_, bit) => bits[op === 'shl' ? bit - amount : bit + amount] ?? fill);
}

function driversOf(module: Module): Drivers {
  const instances = new Map<string, { instance: Instance; port: string }[]>();
  for (const instance of module.instances) {
    for (const { port, signal } of instance.outputs) {
      appendTo(instances, signal, { instance, port });
    }
  }
  return { signals: byName(module.signals), bodies: partitionBody(combinationalBody(module), targetOf), instances };
}
