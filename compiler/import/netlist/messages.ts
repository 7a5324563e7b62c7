/** `$display`, `$error` and assertions. The IR has them only at clock edges. */
import { assign, ifThen } from '../../ir/body.js';
import { FALSE, TRUE, union } from '../../ir/build.js';
import type { PointTable } from '../../ir/coverage.js';
import type { Expr } from '../../ir/expression.js';
import type { Check, Statement, Text } from '../../ir/statement.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { appendTo, once } from '../../source/maps.js';
import { finishAt } from '../../ir/finish.js';
import type { Span } from '../../source/span.js';
import { bitsOf, chunkBits, numberOf, textOf } from '../rtlil.js';
import type { Cell } from '../rtlil.js';
import { MARK } from '../source/adapt.js';
import { COUNT_TASK } from '../source/marks.js';
import type { CountedBlock } from '../source/marks.js';
import { isOnes, isZero, op1, op2, when } from './bits.js';
import { onlyIf, textOfCell } from './formats.js';
import type { Netlist } from './netlist.js';
import type { OpenProcess, Registers, Trigger } from './registers.js';

interface Piece {
  readonly enable: Expr;
  readonly text: Text;
  readonly endsLine: boolean;
  readonly at?: Span;
}

export interface Counting {
  readonly table: PointTable;
  readonly blocks: readonly CountedBlock[];
}

export class Messages {
  private readonly pieces = new Map<OpenProcess, Piece[]>();

  /** 1 until the first edge. */
  private readonly isStarting = once((): Expr => {
    const started = this.netlist.declare('started', 1, { kind: 'register', init: 0n });
    this.registers.process(this.samplingClock()).body.push(assign(started.name, TRUE));
    return op1('not', started);
  });

  constructor(
    private readonly netlist: Netlist,
    private readonly registers: Registers,
    /** The edge at which to act on what the source does at once, or when it starts. */
    private readonly samplingClock: () => Trigger,
    /** Whether this is an asynchronous reset, and so not the clock of a process that waits on both. */
    private readonly isReset: (trigger: Trigger) => boolean,
    private readonly coverage?: Counting,
  ) {}

  /** A claim that must hold at all times. */
  always(condition: Expr, source: string, at?: Span): void {
    this.registers.process(this.samplingClock()).body.push({ kind: 'check', check: 'assert', condition, source, at });
  }

  /** The cells come in the order in which they act. */
  translate(cells: readonly Cell[]): void {
    for (const cell of cells.toSorted((a, b) => Number(isInitial(b)) - Number(isInitial(a)))) this.add(cell);
    for (const [process, pieces] of this.pieces) process.body.unshift(...this.lines(pieces));
  }

  private add(cell: Cell): void {
    const { netlist, registers } = this;
    const at = netlist.place(cell);
    const triggers = triggersOf(cell);
    const resets = triggers.length > 1 ? triggers.filter(this.isReset) : [];
    const written = netlist.read(cell.ports.get('EN')!);
    const fixed = netlist.expanded(written);
    const { task, text } = splitTask(textOfCell(netlist, cell));
    if (task === COUNT_TASK) return this.count(Number(text[0]), isZero(fixed) ? FALSE : written, triggers, resets);
    if (isZero(fixed) && resets.length > 0) netlist.warn(at, 'this is ignored, since it acts in an asynchronous reset');
    if (isZero(fixed)) return;
    const endsLine = typeof text.at(-1) === 'string' && (text.at(-1) as string).endsWith('\n');
    const line = endsLine ? [...text.slice(0, -1), (text.at(-1) as string).slice(0, -1)].filter(Boolean) : text;
    const isFailure = task !== undefined && task !== '$info' && task !== '$warning';
    if (isFailure && isInitial(cell) && isOnes(fixed)) throw failureAtStart(task, line, at);

    const process = registers.process(triggers.find((trigger) => !resets.includes(trigger)) ?? this.samplingClock());
    let enable = resets.length > 0 ? op2('and', written, op1('not', registers.anyActive(resets))) : written;
    if (isInitial(cell)) enable = op2('and', enable, this.isStarting());
    if (cell.type === '$check') process.body.push(...when([enable], this.check(cell, at)));
    else if (task === '$finish') process.body.push(...when([enable], finishAt(at)));
    else if (isFailure) {
      const message = line.length > 0 ? line : undefined;
      const source = task.startsWith('$') ? `no ${task}` : this.conditionText(cell);
      process.body.push(...when([enable], { kind: 'check', check: 'assert', condition: FALSE, source, message, at }));
    } else {
      if (triggers.length === 0 && !isInitial(cell))
        netlist.warn(at, 'this prints at each clock edge, and not at each change');
      appendTo(this.pieces, process, { enable, text: task ? [`${task.slice(1)}: `, ...line] : line, endsLine, at });
    }
  }

  /** A block that constants rule out builds nothing, and is not counted. */
  private count(number: number, written: Expr, triggers: readonly Trigger[], resets: readonly Trigger[]): void {
    const { table, blocks } = this.coverage!;
    const { points, place } = blocks[number];
    let enable = written;
    if (resets.length > 0 && place !== 'outermost') {
      const inReset = this.registers.anyActive(resets);
      enable = place === 'first arm' ? inReset : op2('and', written, op1('not', inReset));
    }
    if (isZero(enable)) return;
    const clock = triggers.find((trigger) => !resets.includes(trigger));
    const body = points.map((point) => table.mark(point, clock ? 'edges' : 'wires'));
    this.registers.process(clock ?? this.samplingClock()).body.push(ifThen(enable, body));
  }

  private check(cell: Cell, at?: Span): Check {
    const check = textOf(cell.parameters.get('FLAVOR'));
    if (check !== 'assert' && check !== 'assume' && check !== 'cover') {
      return this.netlist.refuse(at, 'a claim about what happens eventually cannot be translated');
    }
    const condition = this.netlist.read(cell.ports.get('A')!);
    const source = this.conditionText(cell);
    const mark = check === 'cover' && at && this.coverage?.table.mark({ kind: 'cover', at, label: source }, 'edges');
    return mark ? { ...mark, condition } : { kind: 'check', check, condition, source, at };
  }

  private conditionText(cell: Cell): string {
    const { listing } = this.netlist;
    const range = listing.rangeOf(textOf(cell.attributes.get('src')));
    const text = range && listing.text.slice(range.start, range.end).replace(/\s+/g, ' ');
    return /\b(?:assert|assume|cover) ?\((.*)\)/.exec(text ?? '')?.[1].trim() ?? 'in the Verilog';
  }

  /** The IR prints whole lines, so a `$write` joins the pieces after it. */
  private lines(pieces: readonly Piece[]): Statement[] {
    const print = ({ enable, text, at }: Piece): Statement[] => when([enable], { kind: 'print', text, at });
    const first = pieces.findIndex(({ endsLine }) => !endsLine);
    if (first < 0) return pieces.flatMap(print);
    const joined = pieces.slice(first);
    const last = joined.at(-1)!;
    if (!last.endsLine) this.netlist.warn(last.at, 'what `$write` prints at one edge gets a line of its own');
    const anyFrom = (start: number): Expr =>
      union(
        joined.slice(start).map(({ enable }) => enable),
        1,
      );
    const text = joined.flatMap(({ enable, text: own, endsLine }, index) =>
      onlyIf(enable, endsLine ? [...own, ...onlyIf(anyFrom(index + 1), ['\n'])] : own),
    );
    return [...pieces.slice(0, first), { ...joined[0], enable: anyFrom(0), text }].flatMap(print);
  }
}

function isInitial({ ports, parameters }: Cell): boolean {
  return ports.get('TRG')!.length === 0 && numberOf(parameters.get('TRG_ENABLE')) !== 0;
}

function triggersOf(cell: Cell): Trigger[] {
  const polarities = bitsOf(cell.parameters.get('TRG_POLARITY'));
  const bits = cell.ports
    .get('TRG')!
    .flatMap((chunk) => Array.from({ length: chunk.width }, (_, bit) => chunkBits(chunk, bit, 1)));
  return bits.map((bit, index) => ({ signal: [bit], isHigh: polarities.at(-1 - index) === '1' }));
}

/** What a `$display` stands for, if `source/adapt.ts` made it. */
function splitTask(text: Text): { task?: string; text: Text } {
  const [first, ...rest] = text;
  if (typeof first !== 'string' || !first.startsWith(MARK)) return { text };
  const end = first.indexOf(' ', MARK.length);
  return { task: first.slice(MARK.length, end), text: [first.slice(end + 1), ...rest] };
}

function failureAtStart(task: string, text: Text, at?: Span): DesignError {
  const show = (part: Text[number]): string => {
    if (typeof part === 'string') return part;
    if (part.value.op !== 'const') return '?';
    const { value, width } = part.value;
    if (part.format === 'decimal') return String(part.signed ? BigInt.asIntN(width, value) : value);
    return part.format === 'char' ? String.fromCharCode(Number(value)) : value.toString(part.format === 'hex' ? 16 : 2);
  };
  const said = text.map(show).join('');
  return new DesignError(
    errorAt(at, 'assertion', `the Verilog stops with \`${task}\` as it starts${said && `: ${said}`}`),
  );
}
