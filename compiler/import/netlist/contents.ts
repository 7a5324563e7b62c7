/** The first words of memories, from `initial` blocks and `$readmemh`. */
import { mask, withoutLastZeros } from '../../ir/bits.js';
import { unknownMask } from '../../ir/build.js';
import type { Memory } from '../../ir/design.js';
import type { Constant, Expr } from '../../ir/expression.js';
import { operate } from '../../ir/operate.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { limitHint } from '../../source/limits.js';
import type { Limits } from '../../source/limits.js';
import { getOrAdd } from '../../source/maps.js';
import { numberOf, textOf, widthOf } from '../rtlil.js';
import type { Cell } from '../rtlil.js';
import { MARK } from '../source/adapt.js';
import { isZero, literal } from './bits.js';
import { formatOf } from './formats.js';
import type { ImportedMemory, Memories } from './memories.js';
import type { Netlist } from './netlist.js';

/** The name of the loop that a cell stands for, if `source/fills.ts` made it. */
export function fillName(cell: Cell): string | undefined {
  const format = textOf(cell.parameters.get('FORMAT'));
  return format.startsWith(`${MARK}fill `) ? format.split(' ')[2] : undefined;
}

/** An expression that needs more than the counters of its loops. */
class NotConstant extends Error {}

type Formula = () => bigint;

export class Contents {
  /** The loops that could not be run here, which Yosys must unroll after all. */
  readonly refused: string[] = [];
  private readonly words = new Map<ImportedMemory, { init: bigint[]; initUnknown: bigint[] }>();
  private passes = 0;

  constructor(
    private readonly netlist: Netlist,
    private readonly memories: Memories,
    private readonly limits: Limits,
  ) {}

  /** `fills` come in the order of the source. */
  load(fills: readonly Cell[], images: readonly Cell[]): Memory[] {
    for (const cell of fills) {
      try {
        this.fill(cell);
      } catch (error) {
        if (!(error instanceof NotConstant)) throw error;
        this.refused.push(fillName(cell)!);
      }
    }
    const priority = (cell: Cell): number => numberOf(cell.parameters.get('PRIORITY'));
    for (const cell of images.toSorted((a, b) => priority(a) - priority(b))) this.image(cell);
    return [...this.memories.all.values()].map((imported) => {
      const { offset, first, path, ...memory } = imported;
      const words = this.words.get(imported);
      if (!words) return memory;
      if (words.initUnknown.some(Boolean)) return { ...memory, ...words };
      return { ...memory, init: withoutLastZeros(words.init) };
    });
  }

  private store(memory: ImportedMemory, address: number, value: bigint, unknown: bigint, enable: bigint): void {
    const { init, initUnknown } = getOrAdd(this.words, memory, () => ({
      init: Array<bigint>(memory.depth).fill(0n),
      initUnknown: Array<bigint>(memory.depth).fill(mask(memory.width)),
    }));
    const index = address - memory.offset;
    if (index < 0 || index >= memory.depth) return;
    init[index] = (init[index] & ~enable) | (value & enable);
    initUnknown[index] = (initUnknown[index] & ~enable) | (unknown & enable);
  }

  private image(cell: Cell): void {
    const { netlist } = this;
    const memory = this.memories.all.get(textOf(cell.parameters.get('MEMID')))!;
    const constantAt = (port: string): Constant => {
      const value = netlist.expanded(netlist.read(cell.ports.get(port)!));
      if (value.op === 'const') return value;
      return netlist.refuse(
        netlist.place(cell),
        `the first value of this word of \`${memory.name}\` is not a constant`,
      );
    };
    const enable = constantAt('EN').value;
    if (enable === 0n) return;
    const data = cell.ports.get('DATA')!;
    const [first, count] = [Number(constantAt('ADDR').value), widthOf(data) / memory.width];
    // One number for a whole image would take quadratic time to cut up.
    const digits =
      count > 1 ? data.reduce((low, chunk) => (chunk.wire ? 'x'.repeat(chunk.width) : chunk.bits) + low, '') : '';
    for (let index = 0; index < count; index++) {
      const end = digits.length - index * memory.width;
      const word = digits ? literal(digits.slice(end - memory.width, end)) : constantAt('DATA');
      this.store(memory, first + index, word.value, unknownMask(word), enable);
    }
  }

  private fill(cell: Cell): void {
    const { netlist } = this;
    const enable = netlist.expanded(netlist.read(cell.ports.get('EN')!));
    if (isZero(enable)) return;
    const sigs = formatOf(cell).flatMap((part) => (typeof part === 'string' ? [] : [part.sig]));
    const [wordSig, valueSig] = sigs.splice(-2);
    const reader = netlist.source.cells.find(
      ({ type, ports }) => type === '$memrd' && ports.get('DATA')![0].wire === wordSig[0].wire,
    );
    if (!reader || enable.op !== 'const') throw new NotConstant();
    const memory = this.memories.all.get(textOf(reader.parameters.get('MEMID')))!;
    const counters = new Map<string, bigint>();
    const headers = sigs.map((sig) => netlist.expanded(netlist.read(sig)));
    const names = headers.flatMap((header, index) => (index % 4 === 0 && header.op === 'ref' ? [header.name] : []));
    for (const name of names) counters.set(name, 0n);
    const formulas = headers.map((header) => formulaOf(header, counters));
    const address = formulaOf(netlist.expanded(netlist.read(reader.ports.get('ADDR')!)), counters);
    const value = formulaOf(netlist.expanded(netlist.read(valueSig)), counters);
    const all = mask(memory.width);
    const run = (level: number): void => {
      if (level === names.length) return this.store(memory, Number(address()), value(), 0n, all);
      const [first, condition, next] = formulas.slice(level * 4 + 1, level * 4 + 4);
      const set = (formula: Formula): unknown => counters.set(names[level], formula() & mask(32));
      for (set(first); condition(); set(next)) {
        this.countPass(cell);
        run(level + 1);
      }
    };
    run(0);
  }

  private countPass(cell: Cell): void {
    this.passes++;
    if (this.passes <= this.limits.steps) return;
    const message = `this loop makes more than ${this.limits.steps} passes`;
    throw new DesignError(errorAt(this.netlist.place(cell), 'limit', message, { hint: limitHint('steps') }));
  }
}

function formulaOf(expr: Expr, counters: ReadonlyMap<string, bigint>): Formula {
  if (expr.op === 'ref' && counters.has(expr.name)) return () => counters.get(expr.name)!;
  if (expr.op === 'ref' || expr.op === 'read' || (expr.op === 'const' && unknownMask(expr))) throw new NotConstant();
  if (expr.op === 'const') return () => expr.value;
  const operands = expr.args.map((argument) => formulaOf(argument, counters));
  return () =>
    operate(
      expr,
      operands.map((operand) => operand()),
    );
}
