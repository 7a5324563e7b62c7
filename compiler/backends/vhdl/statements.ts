import { addressWidth } from '../../ir/bits.js';
import { binary } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { Assign, Case, If, Pattern, Statement, Write } from '../../ir/statement.js';
import { isBelow } from '../hdl/bounds.js';
import { commented, commentedBody, onOneLine } from '../hdl/comments.js';
import { describeLastArm, lastMember } from '../hdl/last-arm.js';
import { fitsOnLine, indent } from '../hdl/layout.js';
import { placeOf } from '../hdl/locations.js';
import { atWidth, unpadded } from '../hdl/slices.js';
import { hasWildcards, patternDigits } from '../hdl/statements.js';
import { bare, literal, plainType, typeOf } from './code.js';
import type { Type } from './code.js';
import { Expressions, select, whenElse } from './expressions.js';
import { Messages } from './messages.js';
import { ifChain, orNull, sequentialAssignment, terminated } from './control.js';
import type { ArchitectureScope } from './scope.js';

export class Statements {
  private readonly expressions: Expressions;
  private readonly messages: Messages;

  /** `delay` follows each value that is assigned to a signal. */
  constructor(
    private readonly scope: ArchitectureScope,
    private readonly delay = '',
  ) {
    this.expressions = new Expressions(scope);
    this.messages = new Messages(scope, this.expressions);
  }

  lines(body: readonly Statement[]): string[] {
    return commentedBody('--', body, (each) => this.scope.located(this.statement(each), placeOf(each)));
  }

  private statement(statement: Statement): string[] {
    switch (statement.kind) {
      case 'assign':
        return this.assign(statement);
      case 'write':
        return this.isToRegister(statement) ? this.writeRegister(statement) : this.write(statement);
      case 'print':
        return statement.finish ? this.messages.finish() : this.messages.write(statement.text, true);
      case 'check':
        return this.messages.check(statement);
      case 'if':
        return this.if(statement);
      case 'case':
        return hasWildcards(statement) ? this.matching(statement) : this.case(statement);
    }
  }

  /** An assignment at a fixed position, outside any process. */
  concurrent({ target, low, value, at }: Assign): string[] {
    const signal = this.scope.signals.get(target)!;
    const head = `${this.scope.nameOf(target)}${value.width < signal.width ? select(low as number, value.width) : ''} <=`;
    const pieces = whenElse(this.expressions.alternatives(value, value.width === 1 ? 'std_logic' : typeOf(signal)));
    const line = `${head} ${pieces.join(' ')};`;
    if (fitsOnLine(line) || pieces.length < 3) return this.scope.located([line], at ?? signal.at);
    return this.scope.located([head, ...indent(terminated(pieces))], at ?? signal.at);
  }

  private assign({ target, low, value }: Assign): string[] {
    const signal = this.scope.signals.get(target)!;
    const type = value.width === 1 ? 'std_logic' : typeOf(signal);
    const name = this.scope.nameOf(target);
    const count = signal.width - value.width + 1;
    if (typeof low !== 'number' && low.op !== 'const' && value.width > 1) {
      // Synthesis tools are unreliable with a slice whose bounds are signals.
      return this.unrolled(low, count, (offset) => {
        const place = `${name}(${offset} + ${value.width - 1} downto ${offset}) <=`;
        return this.assignment(place, this.expressions.repeatable(value), type);
      });
    }
    return this.guarded(low, count, (position) => {
      if (value.width === signal.width) return this.assignment(`${name} <=`, value, type);
      if (typeof position === 'number')
        return this.assignment(`${name}${select(position, value.width)} <=`, value, type);
      const index = this.expressions.integer(atWidth(position, addressWidth(signal.width)));
      return this.assignment(`${name}(${index}) <=`, value, type);
    });
  }

  /** A loop over the positions below `count`, which writes at the one that is wanted. */
  private unrolled(wanted: Expr, count: number, write: (offset: string) => string[]): string[] {
    const offset = this.scope.loopVariable();
    const position = this.expressions.as(this.expressions.repeatable(unpadded(wanted)), 'unsigned').text;
    const last = Math.min(count, 2 ** unpadded(wanted).width) - 1;
    const body = ifChain([[`${position} = ${offset}`, write(offset)]]);
    return [`for ${offset} in 0 to ${last} loop`, ...indent(body), 'end loop;'];
  }

  /** With a signal for its index, GHDL's synthesis would take the array for a RAM, and can crash on its other writes. */
  private writeRegister({ memory, address, low, value }: Write): string[] {
    const { width, depth } = this.scope.memories.get(memory)!;
    return this.unrolled(address, depth, (offset) => {
      const place = `${this.scope.nameOf(memory)}(${offset})${value.width < width ? select(low, value.width) : ''} <=`;
      return this.assignment(place, value, plainType(value.width));
    });
  }

  private isToRegister({ memory }: Write): boolean {
    return this.scope.arrays.all.some((array) => array.memory.name === memory);
  }

  private write({ memory, address, low, value }: Write, enable?: Expr): string[] {
    const { width, depth } = this.scope.memories.get(memory)!;
    const store = (position: number | Expr): string[] => {
      const index = typeof position === 'number' ? position : this.expressions.address(position, depth);
      const place = `${this.scope.nameOf(memory)}(${index})${value.width < width ? select(low, value.width) : ''}`;
      // A choice stays in the value, so that the memory has one write.
      const word = this.expressions.assigned(value, plainType(value.width));
      return [`${place} ${this.scope.readPorts.has(memory) ? ':=' : '<='} ${word}${this.delay};`];
    };
    return this.guarded(address, depth, store, enable);
  }

  private assignment(head: string, value: Expr, type: Type): string[] {
    return sequentialAssignment(head, this.expressions.alternatives(value, type), this.delay);
  }

  /** A write that happens only if its position is below `count`, and `enable` holds. */
  private guarded(
    position: number | Expr,
    count: number,
    write: (position: number | Expr) => string[],
    enable?: Expr,
  ): string[] {
    const when = (condition: Expr | undefined, lines: string[]): string[] =>
      condition ? ifChain([[this.expressions.condition(condition), lines]]) : lines;
    if (typeof position === 'number') return when(enable, write(position));
    if (position.op === 'const') return position.value < count ? when(enable, write(Number(position.value))) : [];
    const shared = isBelow(position, count) ? this.expressions.repeatable(position) : position;
    const inside = isBelow(shared, count);
    return when(enable && inside ? binary('and', enable, inside) : (enable ?? inside), write(shared));
  }

  private if({ arms, otherwise }: If<Statement>): string[] {
    const [{ condition, body }] = arms;
    // On a memory's second clock, GHDL takes a write under one condition only.
    const isAlone = arms.length === 1 && otherwise.length === 0 && body.length === 1;
    if (isAlone && body[0].kind === 'write' && !this.isToRegister(body[0])) return this.write(body[0], condition);
    return ifChain(
      arms.map((arm, index) => [
        this.expressions.condition(arm.condition),
        commented('--', index ? arm : {}, this.lines(arm.body)),
      ]),
      this.lines(otherwise),
    );
  }

  private case(statement: Case<Statement>): string[] {
    const { subject, arms, otherwise } = statement;
    // VHDL needs `others` for the metavalues.
    const last = lastMember(statement, this.scope.module);
    const { width } = subject;
    const label = (pattern: Pattern): string =>
      pattern.label
        ? this.scope.label(pattern.label, width, pattern.value)
        : bare(literal(plainType(width), width, pattern.value, pattern.radix));
    const arm = (choices: string, statements: readonly Statement[]): string[] => {
      const [head, body] = [`when ${choices} =>`, orNull(this.lines(statements))];
      return onOneLine(head, body) ?? [head, ...indent(body)];
    };
    return [
      `case ${this.subject(subject)} is`,
      ...indent(arms.flatMap((each) => commented('--', each, arm(each.patterns.map(label).join(' | '), each.body)))),
      ...indent([...(last ? [`-- ${describeLastArm(last)}`] : []), ...arm('others', otherwise)]),
      'end case;',
    ];
  }

  /** `case?` forbids patterns that overlap, and few tools have it. */
  private matching({ subject, arms, otherwise }: Case<Statement>): string[] {
    const value = this.subject(subject);
    const { width } = subject;
    const matches = (pattern: Pattern): string => {
      if (!pattern.ignore) return `${value} = ${bare(literal(plainType(width), width, pattern.value))}`;
      return width === 1 ? 'true' : `std_match(std_logic_vector(${value}), "${patternDigits(pattern, width, '-')}")`;
    };
    return ifChain(
      arms.map((arm) => [arm.patterns.map(matches).join(' or '), commented('--', arm, this.lines(arm.body))]),
      this.lines(otherwise),
    );
  }

  private subject(subject: Expr): string {
    const whole = subject.op === 'slice' ? subject.args[0] : subject;
    const signal = whole.op === 'ref' ? this.scope.signals.get(whole.name)! : undefined;
    const isName = signal && signal.kind !== 'pin' && typeOf(signal) !== 'signed';
    return this.expressions.code(isName ? subject : this.expressions.named(subject)).text;
  }
}
