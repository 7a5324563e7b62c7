// Orders a graph of values into code. Effects under the same condition are merged (`merge.ts`), and each value is
// placed in the innermost branch that covers its uses (`place.ts`), so a cycle computes only what its path needs.
// `outline.ts` then cuts routines down to a size that the target languages compile well.
import type { Code, Instruction, Load, Local, Word } from '../code.js';
import { isConstant, isLongLoad, isPair, keyOf } from '../values/value.js';
import type { Branch, Cell, Decision, Effect, Opaque, Value } from '../values/value.js';
import { wordSize } from '../walk.js';
import { apply, at, choose, isLong, local, longAt, put, when, word } from '../words.js';
import type { Locals } from '../words.js';
import { isLeaf, Placer } from './place.js';
import type { Block, ScheduledNode } from './place.js';
import { CodeWriter } from './writer.js';

/** A word with more nodes than this gets a local, which also bounds its depth. */
const MAX_WORD_SIZE = 36;

/** What shared code adds to its addresses. */
export const BASE = local(0);

/**
 * Turns effects into code that computes each value at most once, and only where it is needed. `given` has the locals
 * that stand in for some fixed cells, by address.
 */
export function schedule(effects: readonly Effect[], locals: Locals, given?: ReadonlyMap<number, Local>): Code {
  return new Scheduler(effects, locals, given).code;
}

type Store = Effect & { kind: 'store' };

class Scheduler {
  readonly code: Code;
  private readonly placer: Placer;
  private readonly writer: CodeWriter;
  private readonly words = new Map<Value, Word>();

  constructor(
    effects: readonly Effect[],
    private readonly locals: Locals,
    private readonly given?: ReadonlyMap<number, Local>,
  ) {
    this.placer = new Placer(effects);
    this.writer = new CodeWriter(locals);
    this.code = this.writer.block(() => this.run(effects, this.placer.root));
  }

  private run(effects: readonly Effect[], block: Block): void {
    for (let slot = 0; slot < effects.length; slot++) {
      const [effect, next] = [effects[slot], effects.at(slot + 1)];
      if (effect.kind === 'store' && next?.kind === 'store' && this.isLongStore(effect, next)) {
        this.at(block, slot, () => this.at(block, slot + 1, () => this.storeLong(effect, next)));
        slot++;
      } else this.at(block, slot, () => this.perform(effect));
    }
  }

  /** Computes what was placed at a position, and then calls `use`. */
  private at(block: Block, slot: number, use: () => void): void {
    // V8 never merges two loads from a typed array, and then also misses that two shifts are a rotation.
    const [seen, kept] = [new Set<Value>(), new Array<Value>()];
    for (const load of block.loads[slot] ?? []) {
      if (seen.has(load) && !this.words.has(load) && this.word(load).op === 'load') {
        this.keep(load, this.word(load));
        kept.push(load);
      }
      seen.add(load);
    }
    this.computeAll(block.slots[slot]);
    use();
    for (const load of kept) this.words.delete(load);
  }

  private perform(effect: Effect): void {
    if (effect.kind === 'store') this.store(effect);
    else if (effect.kind === 'code') this.addAll(effect.code(effect.inputs.map((input) => this.word(input))));
    else {
      const selector = this.word(effect.selector);
      const blocks = this.placer.arms.get(effect)!;
      const arms = this.writer.alternatives(blocks.length, (arm) => this.run(effect.arms[arm], blocks[arm]));
      this.writer.add(decision(effect, selector, arms));
    }
  }

  /** A processor is slow to load a long word that it has just stored in halves. */
  private isLongStore(low: Store, high: Store): boolean {
    if (low.mask || high.mask || !isPair(low.cell, high.cell)) return false;
    return wholeOf(low.value, high.value) !== undefined || this.placer.longLoads.has(keyOf(low.cell));
  }

  private storeLong(low: Store, high: Store): void {
    const whole = wholeOf(low.value, high.value);
    const stored = whole ? this.word(whole) : apply('join', this.word(low.value), this.word(high.value));
    const target = this.locate(low.cell);
    if (!low.cell.region) for (const { cell } of [low, high]) this.writer.noteWrite(keyOf(cell));
    this.writer.add(put(target, stored));
  }

  private store({ cell, value, mask }: Store): void {
    const target = this.locate(cell);
    let stored = this.word(value);
    if (mask) {
      const kept = mask.op === 'const' ? word(~mask.value) : apply('xor', this.word(mask), -1);
      stored = apply('or', apply('and', target, kept), stored);
    }
    if (!cell.region) for (const written of cell.among ?? [cell]) this.writer.noteWrite(keyOf(written));
    this.writer.add(put(target, stored));
  }

  private addAll(code: Code): void {
    for (const instruction of code) this.writer.add(instruction);
  }

  private locate({ address, based, index }: Cell): Load {
    if (!index || index.op === 'const') return at(address + (index?.value ?? 0), based ? BASE : undefined);
    return at(address, based ? apply('add', BASE, this.word(index)) : this.word(index));
  }

  private word(value: Value): Word {
    if (value.op === 'const') return word(value.value);
    const known = this.words.get(value);
    if (known) return known;
    if (isLongLoad(value) && isLeaf(value)) {
      const [low, high] = [value.left.cell, value.right.cell];
      const isGiven = this.given?.has(low.address) || this.given?.has(high.address);
      if (!isGiven) return this.writer.original(keyOf(low), longAt(this.locate(low)), keyOf(high));
    }
    if ('left' in value) return apply(value.op, this.word(value.left), this.word(value.right));
    if (value.op !== 'load') throw new Error('a result is used before its branch');
    return this.given?.get(value.cell.address) ?? this.writer.original(keyOf(value.cell), this.locate(value.cell));
  }

  private computeAll(nodes: readonly ScheduledNode[] = []): void {
    for (let index = nodes.length - 1; index >= 0; index--) {
      const node = nodes[index];
      if (node.op === 'branch') this.branch(node);
      else if (node.op === 'opaque') this.opaque(node);
      else if (node.op === 'load') this.define(node, this.locate(node.cell));
      else if ('left' in node) this.define(node, apply(node.op, this.word(node.left), this.word(node.right)));
    }
  }

  /** A value with one use becomes part of its user. */
  private define(value: Value, computed: Word): void {
    const { uses, hoisted } = this.placer.placements.get(value)!;
    if (uses === 1 && !hoisted && wordSize(computed) <= MAX_WORD_SIZE) this.words.set(value, computed);
    else this.keep(value, computed);
  }

  private keep(value: Value, computed: Word): void {
    const kept = this.locals.fresh(isLong(computed));
    this.writer.add(put(kept, computed));
    this.words.set(value, kept);
  }

  private opaque(node: Opaque): void {
    this.addAll(node.code(node.inputs.map((input) => this.word(input))));
    for (const result of this.placer.placements.get(node)!.results!) this.keep(result, node.results[result.position]);
  }

  private branch(node: Branch): void {
    const results = this.placer.placements.get(node)!.results!;
    const selector = this.word(node.selector);
    const blocks = this.placer.arms.get(node);
    const chosen: Word[][] = [];
    const arms = node.arms.map((arm, index) => {
      const gather = (): void => void chosen.push(results.map(({ position }) => this.word(arm[position])));
      return this.writer.block(() => (blocks ? this.at(blocks[index], 0, gather) : gather()));
    });
    if (!node.cases && results.length === 1 && arms.every((code) => code.length === 0)) {
      this.define(results[0], choose(selector, chosen[0][0], chosen[1][0]));
      return;
    }
    const targets = results.map(({ longOnes }) => this.locals.fresh(longOnes !== undefined));
    const bodies = arms.map((code, arm) => [
      ...code,
      ...targets.map((target, index) => put(target, chosen[arm][index])),
    ]);
    this.writer.add(decision(node, selector, bodies));
    results.forEach((result, index) => this.words.set(result, targets[index]));
  }
}

/** The long word that two values are the halves of. */
function wholeOf(low: Value, high: Value): Value | undefined {
  if (low.op !== 'half' || high.op !== 'half' || low.left !== high.left) return undefined;
  return isConstant(low.right, 0) && isConstant(high.right, 1) ? low.left : undefined;
}

function decision({ cases }: Decision, subject: Word, arms: readonly Code[]): Instruction {
  if (!cases) return when(subject, arms[0], arms[1]);
  const otherwise = arms[cases.length];
  const all = cases.map((values, arm) => ({ values, body: arms[arm] }));
  return { kind: 'switch', subject, cases: all.filter(({ body }) => body.length + otherwise.length > 0), otherwise };
}
