import { assign, ifThen, partitionBody, targetOf } from '../../ir/body.js';
import { binary, constant, FALSE, matchTest, mux, ref, slice, TRUE, unary } from '../../ir/build.js';
import { isMark, readMark, withValue } from '../../ir/coverage.js';
import type { ClockedProcess, CombinationalProcess, LatchProcess, Reset, Signal } from '../../ir/design.js';
import type { Constant, Expr } from '../../ir/expression.js';
import { resetIsActive } from '../../ir/process.js';
import type { Assign, Case, If, Pattern, Statement, Write } from '../../ir/statement.js';
import { appendTo, getOrAdd } from '../../source/maps.js';
import { overwrite } from '../overwrite.js';
import type { TwoStateModule } from './frame.js';
import { fourStateText, strictCheck } from './messages.js';
import { and, any, ones, possibleOnes, RAILS, without } from './rails.js';

const EITHER: Constant = { op: 'const', width: 1, value: 0n, unknown: 1n };

/** A write, and the two-state process that makes it when `guard` is 1. */
interface WritePort {
  readonly write: Write;
  readonly guard: Expr;
  readonly process: Pick<ClockedProcess, 'clock' | 'edge'> & { readonly body: Statement[] };
}

/**
 * Rebuilds processes on rails. An unknown condition takes every arm that it might, and keeps the bits on which they
 * agree. Verilog's `if` takes the `else` arm instead, which hides unknowns, and differs from its own `? :`.
 */
export class ProcessRails {
  private readonly matches = new Map<readonly Pattern[], Map<Expr, Expr>>();
  private readonly writePorts = new Map<string, WritePort[]>();

  constructor(
    private readonly frame: TwoStateModule,
    private readonly signals: ReadonlyMap<string, Signal>,
    /** The register that holds each register's origin, where 0 stands for the register itself. */
    private readonly storedOrigins: ReadonlyMap<string, string>,
  ) {}

  combinational({ body }: CombinationalProcess): void {
    for (const [name, part] of partitionBody(body, targetOf)) {
      const signal = this.signals.get(name)!;
      const result = this.frame.translator.translate(this.valueAfter(part, constant(signal.width, 0)));
      for (const rail of RAILS) this.frame.drive(this.frame.signal(signal)[rail].name, result[rail]);
    }
  }

  clocked({ clock, edge, reset, onReset, body: own }: ClockedProcess): void {
    const { translator } = this.frame;
    const active = reset && resetIsActive(reset);
    const whole: readonly Statement[] = active
      ? [{ kind: 'if', arms: [{ condition: active, body: onReset }], otherwise: own }]
      : own;
    const parts = partitionBody(whole, (action) => (action.kind === 'assign' ? action.target : ''));
    const body: Statement[] = [];
    const nextValues = new Map<string, Expr>();
    for (const [name, part] of parts) {
      if (name === '') this.addEffects(part, TRUE, { clock, edge, body });
      else {
        nextValues.set(name, this.valueAfter(part, ref(this.signals.get(name)!)));
        body.push(...this.store(name, nextValues.get(name)!));
      }
    }
    const process: ClockedProcess = { kind: 'clocked', clock, edge, onReset: [], body };
    if (!active || !reset.async) return void this.frame.processes.push(process);

    // An unknown reset acts at once too. While it lasts, a register may be reset, have had an edge, or neither.
    const whileReset = onReset.flatMap(({ target, value }) => {
      const otherwise = mux(EITHER, nextValues.get(target)!, ref(this.signals.get(target)!));
      return this.store(target, mux(active, value, otherwise));
    });
    const [possible, certain] = [possibleOnes, ones].map((bits): Reset => {
      const signal = this.frame.declare('reset_active', 1).name;
      this.frame.drive(signal, bits(translator.translate(active)));
      return { signal, active: 'high', async: true };
    });
    // The second only starts a round when an unknown reset becomes certain.
    this.frame.processes.push(
      { ...process, reset: possible, onReset: whileReset },
      { ...process, reset: certain, body: [] },
    );
  }

  latch({ body: own }: LatchProcess): void {
    const body = [...partitionBody(own, targetOf)].flatMap(([name, part]) =>
      this.store(name, this.valueAfter(part, ref(this.signals.get(name)!))),
    );
    this.frame.processes.push({ kind: 'latch', body });
  }

  /** Where two clocks write one word in the same round, both store `x` in the bits on which they differ. */
  collideWrites(): void {
    const firing = new Map<string, Expr>();
    for (const ports of this.writePorts.values()) {
      for (const { write, guard, process } of ports) {
        for (const other of ports.filter((port) => port.process.clock !== process.clock)) {
          const low = Math.max(write.low, other.write.low);
          const width = Math.min(write.low + write.value.width, other.write.low + other.write.value.width) - low;
          if (width <= 0) continue;
          const [own, theirs] = [write, other.write].map((each) => slice(each.value, low - each.low, width));
          const both = binary(
            'and',
            binary('and', guard, other.guard),
            binary('eq', write.address, other.write.address),
          );
          const body = this.write({ ...write, low, value: mux({ ...EITHER, at: write.at }, own, theirs) }, both);
          const { clock, edge } = other.process;
          const condition = getOrAdd(firing, `${edge} ${clock}`, () => this.firing(clock, edge));
          process.body.push(ifThen(condition, body));
        }
      }
    }
  }

  /** True only while the registers of this edge sample: the clock has changed, and a register of its own has not yet. */
  private firing(clock: string, edge: ClockedProcess['edge']): Expr {
    const [rises, falls] = ['rises', 'falls'].map((name) => this.frame.declare(name, 1, { kind: 'register' }));
    this.frame.processes.push(
      { kind: 'clocked', clock, edge: 'rise', onReset: [], body: [assign(rises.name, unary('not', falls))] },
      { kind: 'clocked', clock, edge: 'fall', onReset: [], body: [assign(falls.name, rises)] },
    );
    const [level, before] = [ref({ name: clock, width: 1 }), binary('xor', rises, falls)];
    return edge === 'rise' ? without(level, before) : without(before, level);
  }

  private store(name: string, next: Expr): Assign[] {
    const { value, unknown, origin } = this.frame.translator.translate(next);
    return [
      assign(name, value),
      assign(this.frame.rails.get(name)!.unknown, unknown),
      assign(this.storedOrigins.get(name)!, origin),
    ];
  }

  /** What a body that assigns only one signal leaves in it. */
  private valueAfter(body: readonly Statement[], initial: Expr): Expr {
    const { eagerly } = this.frame.translator;
    return body.reduce((before: Expr, statement) => {
      if (statement.kind === 'assign') return overwrite(before, statement.low, statement.value, eagerly);
      const choice = statement as If<Statement> | Case<Statement>;
      return this.conditionsOf(choice).reduceRight(
        (otherwise, condition, arm) =>
          eagerly(mux(condition, this.valueAfter(choice.arms[arm].body, before), otherwise)),
        this.valueAfter(choice.otherwise, before),
      );
    }, initial);
  }

  private conditionsOf(choice: If<Statement> | Case<Statement>): Expr[] {
    if (choice.kind === 'if') return choice.arms.map(({ condition }) => condition);
    return choice.arms.map(({ patterns }) => {
      const bySubject = getOrAdd(this.matches, patterns, () => new Map<Expr, Expr>());
      return getOrAdd(bySubject, choice.subject, () => this.match(choice.subject, patterns));
    });
  }

  private match(subject: Expr, patterns: readonly Pattern[]): Expr {
    const { eagerly } = this.frame.translator;
    return patterns.reduce<Expr>(
      (earlier, pattern) => eagerly(binary('or', earlier, matchTest(subject, pattern))),
      FALSE,
    );
  }

  /**
   * At its first edge no reset has acted yet, and a write whose enable and address are both unknown is left out. Only
   * first contents could suffer, and a device that loads those also gives its registers first values.
   */
  private write(write: Write, guard: Expr): Statement[] {
    const { frame } = this;
    const { memory, low } = write;
    const [enable, address, word] = [guard, write.address, write.value].map((expr) => frame.translator.translate(expr));
    const isLost = any(address.unknown);
    const origin = mux(isLost, address.origin, enable.origin);
    const hadEdge = frame.declare('had_edge', 1, { kind: 'register' });
    const isLeftOut = without(and(enable.unknown, isLost), hadEdge);
    const arms = [
      { condition: without(ones(enable), isLost), body: frame.write(memory, address.value, low, word) },
      {
        condition: without(possibleOnes(enable), isLeftOut),
        body: frame.merge(memory, address, low, { ...word, origin }),
      },
    ];
    return [{ kind: 'if', arms, otherwise: [] }, assign(hadEdge.name, TRUE)];
  }

  /** Adds the writes, prints and checks of a body that runs when `guard` is 1. */
  private addEffects(body: readonly Statement[], guard: Expr, process: WritePort['process']): void {
    const { translator } = this.frame;
    const effects = process.body;
    for (const statement of body) {
      if (statement.kind === 'if' || statement.kind === 'case') {
        let remaining = guard;
        this.conditionsOf(statement).forEach((condition, arm) => {
          this.addEffects(statement.arms[arm].body, translator.eagerly(binary('and', remaining, condition)), process);
          remaining = translator.eagerly(binary('and', remaining, unary('not', condition)));
        });
        this.addEffects(statement.otherwise, remaining, process);
      } else if (statement.kind === 'write') {
        effects.push(...this.write(statement, guard));
        appendTo(this.writePorts, statement.memory, { write: statement, guard, process });
      } else if (statement.kind === 'print') {
        const print = { ...statement, text: fourStateText(statement.text, translator) };
        effects.push(ifThen(ones(translator.translate(guard)), [print]));
      } else if (statement.kind === 'check' && isMark(statement)) {
        const known = (expr: Expr): Expr => ones(translator.translate(expr));
        const { value } = readMark(statement)!;
        const mark = { ...statement, condition: known(binary('and', guard, statement.condition)) };
        effects.push(value ? withValue(mark, known(value)) : mark);
      } else if (statement.kind === 'check' && statement.obligation) {
        effects.push({
          ...statement,
          condition: ones(translator.translate(binary('and', guard, statement.condition))),
        });
      } else if (statement.kind !== 'assign' && statement.check !== 'cover') {
        const holds = binary('or', statement.condition, unary('not', guard));
        effects.push(strictCheck(statement, translator.translate(holds), translator));
      }
    }
  }
}
