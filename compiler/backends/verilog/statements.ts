import { addressWidth } from '../../ir/bits.js';
import type { Expr } from '../../ir/expression.js';
import type { Assign, Case, Check, If, Pattern, Statement, Write } from '../../ir/statement.js';
import { isBelow } from '../hdl/bounds.js';
import { commented, commentedBody } from '../hdl/comments.js';
import { describeLastArm, lastMember } from '../hdl/last-arm.js';
import { indent } from '../hdl/layout.js';
import { placeOf } from '../hdl/locations.js';
import { atWidth } from '../hdl/slices.js';
import { hasWildcards, negated, patternDigits } from '../hdl/statements.js';
import { asUnsigned } from './code.js';
import { Expressions, select } from './expressions.js';
import { Messages } from './messages.js';
import type { ModuleScope } from './scope.js';
import { block, ifChain, literal, oneLiner } from './syntax.js';

/** What an `always` block is for. */
export type AlwaysKind = 'wires' | 'state' | 'messages' | 'proof';

export class Statements {
  readonly messages: Messages;
  private readonly expressions: Expressions;
  /** Yosys makes registers of a memory that is read on the left of an assignment. */
  private readonly positions: Expressions;
  private readonly operator: string;

  constructor(
    private readonly scope: ModuleScope,
    private readonly purpose: AlwaysKind,
  ) {
    this.expressions = new Expressions(scope, purpose === 'wires');
    this.positions = new Expressions(scope, true);
    this.messages = new Messages(scope, this.expressions);
    this.operator = purpose === 'wires' ? '=' : '<=';
  }

  lines(body: readonly Statement[]): string[] {
    return commentedBody('//', body, (each) => this.scope.located(this.statement(each), placeOf(each)));
  }

  private statement(statement: Statement): string[] {
    switch (statement.kind) {
      case 'assign':
        return this.assign(statement);
      case 'write':
        return this.write(statement);
      case 'print':
        return statement.finish ? this.messages.finish() : this.messages.write(statement.text, true);
      case 'check':
        return this.check(statement);
      case 'if':
        return this.if(statement);
      case 'case':
        return this.case(statement);
    }
  }

  private assign({ target, low, value }: Assign): string[] {
    const { width } = this.scope.signals.get(target)!;
    const name = this.scope.names.of(target);
    const { types } = this.scope;
    return this.guarded(low, width - value.width + 1, (position) => {
      let place: string;
      if (value.width === width) place = types.place(target, width, value);
      else if (typeof position === 'number') place = select(position, value.width);
      else {
        const index = this.positions.index(atWidth(position, addressWidth(width)));
        place = value.width === 1 ? `[${index}]` : `[${index} +: ${value.width}]`;
      }
      return `${name}${place} ${this.operator} ${types.member(target, value) ?? this.expressions.assigned(value)};`;
    });
  }

  private write({ memory, address, low, value }: Write): string[] {
    const { width, depth } = this.scope.memories.get(memory)!;
    return this.guarded(address, depth, (position) => {
      const index =
        typeof position === 'number' ? position : this.positions.index(atWidth(position, addressWidth(depth)));
      const place = value.width < width ? select(low, value.width) : '';
      return `${this.scope.names.of(memory)}[${index}]${place} <= ${this.expressions.assigned(value)};`;
    });
  }

  /** A write that happens only if its position is below `count`. */
  private guarded(position: number | Expr, count: number, write: (position: number | Expr) => string): string[] {
    if (typeof position === 'number') return [write(position)];
    if (position.op === 'const') return position.value < count ? [write(Number(position.value))] : [];
    if (!isBelow(position, count) || this.scope.staysBelow(position, count)) return [write(position)];
    const shared = this.expressions.repeatable(position);
    const inside = isBelow(shared, count);
    return inside ? [`if (${this.expressions.text(inside)}) ${write(shared)}`] : [write(shared)];
  }

  private check(check: Check): string[] {
    if (this.purpose === 'proof') return [`${check.check} (${this.expressions.text(check.condition)});`];
    return block(`if (${this.expressions.text(negated(check.condition))})`, this.messages.failure(check));
  }

  private if({ arms, otherwise }: If<Statement>): string[] {
    return ifChain(
      arms.map((arm, index) => [
        this.scope.marked(this.expressions.text(arm.condition), arm.at),
        commented('//', index ? arm : {}, this.lines(arm.body)),
      ]),
      this.lines(otherwise),
    );
  }

  private case(statement: Case<Statement>): string[] {
    const { subject, arms, otherwise } = statement;
    const wild = hasWildcards(statement);
    if (wild && mayOverlap(arms.flatMap(({ patterns }) => patterns))) this.scope.waivers.add('CASEOVERLAP');
    const label = (pattern: Pattern): string => {
      if (pattern.label) return this.scope.label(pattern.label, subject.width, pattern.value);
      return wild
        ? `${subject.width}'b${grouped(patternDigits(pattern, subject.width, '?'))}`
        : literal(subject.width, pattern.value, pattern.radix);
    };
    const arm = (head: string, statements: readonly Statement[]): string[] => {
      const body = this.lines(statements);
      if (body.length === 0) return [`${head} ;`];
      return oneLiner(head, body) ?? block(head, body);
    };
    const lastArm = (): string[] => {
      const last = lastMember(statement, this.scope.module);
      if (last?.isOnlyValue) return arm(`${label(last.pattern)}:`, otherwise);
      return [...(last ? [`// ${describeLastArm(last)}`] : []), ...arm('default:', otherwise)];
    };
    return [
      `${wild ? 'casez' : 'case'} (${asUnsigned(this.expressions.code(subject)).text})`,
      ...indent(
        arms.flatMap((each) => {
          const head = this.scope.marked(`${each.patterns.map(label).join(', ')}:`, each.at ?? statement.at);
          return commented('//', each, arm(head, each.body));
        }),
      ),
      ...indent(lastArm()),
      'endcase',
    ];
  }
}

function grouped(digits: string): string {
  return digits.length > 8 && digits.length <= 256 ? digits.replace(/(?!^)(?=(?:.{4})+$)/g, '_') : digits;
}

function mayOverlap(patterns: readonly Pattern[]): boolean {
  const overlap = (a: Pattern, b: Pattern): boolean =>
    ((a.value ^ b.value) & ~(a.ignore ?? 0n) & ~(b.ignore ?? 0n)) === 0n;
  return patterns.length > 256 || patterns.some((a, index) => patterns.slice(0, index).some((b) => overlap(a, b)));
}
