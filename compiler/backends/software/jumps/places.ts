import { ref } from '../../../ir/build.js';
import type { Memory } from '../../../ir/design.js';
import type { Expr, Ref } from '../../../ir/expression.js';
import { getOrAdd } from '../../../source/maps.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load, Word } from '../code.js';
import { limbCount } from '../program.js';
import { schedule } from '../schedule/schedule.js';
import { storeLimbs } from '../values/actions.js';
import { loadLimbs } from '../values/bits.js';
import { Expressions } from '../values/expressions.js';
import type { PlacedMemory } from '../values/expressions.js';
import { Graph } from '../values/graph.js';
import type { Cell, Value } from '../values/value.js';
import { Locals } from '../words.js';
import { inOrder } from './terms.js';

export type Update = readonly [target: Ref, value: Expr];

/** Names for the program's words, so that expressions can read and write them. */
export class Places {
  private readonly refs = new Map<string, Ref>();
  private readonly places = new Map<string, { place: Load; width: number }>();
  private readonly memories = new Map<string, PlacedMemory>();

  constructor(private readonly builder: ProgramBuilder) {}

  /** The same object each time. */
  at(place: Load, width: number): Ref {
    const name = place.index ? `${JSON.stringify(place)} ${width}` : `${place.address} ${width}`;
    this.places.set(name, { place, width });
    return getOrAdd(this.refs, name, () => ref({ name, width }));
  }

  /** A new one. */
  variable(width: number): Ref {
    return this.at(this.builder.variable(limbCount(width)), width);
  }

  of({ name }: Ref): Load {
    return this.places.get(name)!.place;
  }

  addMemory(memory: Memory, address: number): void {
    this.memories.set(memory.name, { memory, address, based: false });
  }

  /** A call of a new routine that makes all the updates at once. */
  routine(name: string, updates: readonly Update[]): Code {
    if (updates.length === 0) return [];
    const graph = new Graph();
    const valueOf = (index: Word): Value => {
      if (index.op === 'load')
        return graph.load({ address: index.address, index: index.index && valueOf(index.index) });
      if (index.op !== 'add') throw new Error(`a variable's address has a ${index.op}`);
      return graph.apply('add', valueOf(index.left), valueOf(index.right));
    };
    const cellOf = (target: string): Cell => {
      const { address, index } = this.places.get(target)!.place;
      return { address, index: index && valueOf(index), region: index && this.refs.get(target) };
    };
    const expressions = new Expressions(graph, this.builder, {
      read: (source) => loadLimbs(graph, cellOf(source), this.places.get(source)!.width),
      memory: (memory) => this.memories.get(memory)!,
    });
    for (const expr of inOrder(updates.map(([, value]) => value))) expressions.limbs(expr);
    const effects = updates.flatMap(([target, value]) => storeLimbs(cellOf(target.name), expressions.limbs(value)));
    return [{ kind: 'call', routine: this.builder.routine(name, schedule(effects, new Locals())), args: [] }];
  }
}
