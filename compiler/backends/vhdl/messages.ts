import type { Check, Text, TextPart } from '../../ir/statement.js';
import { indent } from '../hdl/layout.js';
import { choiceAsCondition, distinctOptions, failureHeading } from '../hdl/messages.js';
import { negated } from '../hdl/statements.js';
import { bare, literal, plainType, stringParts } from './code.js';
import { ifChain } from './control.js';
import type { Expressions } from './expressions.js';
import type { ArchitectureScope } from './scope.js';
import { simulationOnly } from './support.js';

type Field = Exclude<TextPart, string>;
type Choice = Field & { format: 'choice' };

/** Prints text in a simulation. */
export class Messages {
  constructor(
    private readonly scope: ArchitectureScope,
    private readonly expressions: Expressions,
  ) {}

  check({ check, at, condition, message, source }: Check): string[] {
    const text = [failureHeading(check, at), ...(message ?? [source])];
    if (!text.some(isChoice))
      return [`assert ${this.expressions.condition(condition)} report ${this.string(text)} severity failure;`];
    const report = [...this.write(text, true), `report "${check} failed" severity failure;`];
    return [`if ${this.expressions.condition(negated(condition))} then`, ...indent(report), 'end if;'];
  }

  /** A postponed process waits for all else that the instant prints and checks. VHDL-1993 can stop only by failing. */
  finish(): string[] {
    const { scope } = this;
    const signal = scope.shared('finishing', () => {
      const flag = scope.addSignal('finishing', plainType(1), 1);
      const stop = scope.style.vhdl93 ? 'report "finish" severity failure;' : 'std.env.finish;';
      const waiting = ['postponed process', 'begin', ...indent([`wait until ${scope.nameOf(flag.name)} = '1';`, stop])];
      for (const line of simulationOnly([...waiting, 'end process;'])) scope.addStatement(line);
      return flag;
    });
    return [`${scope.nameOf(signal.name)} <= '1';`];
  }

  write(text: Text, endsLine: boolean): string[] {
    const lines: string[] = [];
    let run: TextPart[] = [];
    for (const part of text) {
      if (!isChoice(part)) {
        run.push(part);
        continue;
      }
      if (run.length > 0) lines.push(`${this.scope.support('print_text', this.string(run))};`);
      run = [];
      for (const line of this.choice(part)) lines.push(line);
    }
    if (run.length > 0 || endsLine)
      lines.push(`${this.scope.support(endsLine ? 'print_line' : 'print_text', this.string(run))};`);
    return lines;
  }

  private string(text: Text): string {
    const parts = text.flatMap((part) => (typeof part === 'string' ? stringParts(part) : [this.field(part)]));
    if (parts.length === 0 || parts[0].startsWith('character')) parts.unshift('""');
    return parts.filter((part, index) => index === 0 || part !== '""').join(' & ');
  }

  private field(field: Field): string {
    const signed = field.format === 'decimal' && field.signed;
    const value = this.expressions.as(field.value, signed ? 'signed' : 'unsigned').text;
    if (field.format === 'decimal')
      return this.scope.support('decimal_text', value, ...(field.fraction ? [field.fraction] : []));
    if (field.format === 'hex') return this.scope.support('hex_text', value);
    if (field.format === 'bin' && this.scope.style.vhdl93) return this.scope.support('bin_text', value);
    if (field.format === 'bin') return `to_string(${value})`;
    field.format satisfies 'char' | 'choice';
    return `character'val(to_integer(${value}))`;
  }

  private choice(choice: Choice): string[] {
    const { value, options, otherwise } = choice;
    if (value.width === 1) {
      const { condition, whenTrue, whenFalse } = choiceAsCondition(choice);
      return ifChain(
        [[this.expressions.condition(condition), this.write(whenTrue, false)]],
        this.write(whenFalse, false),
      );
    }
    const arm = (label: string, text: Text): string[] => {
      const body = this.write(text, false);
      return body.length > 1 ? [`when ${label} =>`, ...indent(body)] : [`when ${label} => ${body[0] ?? 'null;'}`];
    };
    const arms = distinctOptions(options).flatMap((option) =>
      arm(bare(literal(plainType(value.width), value.width, option.value)), option.text),
    );
    return [
      `case ${this.expressions.code(this.expressions.named(value)).text} is`,
      ...indent([...arms, ...arm('others', otherwise)]),
      'end case;',
    ];
  }
}

function isChoice(part: TextPart): part is Choice {
  return typeof part !== 'string' && part.format === 'choice';
}
