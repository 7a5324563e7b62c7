import { constant, mux, resize, unary } from '../../ir/build.js';
import type { Check, Text, TextPart } from '../../ir/statement.js';
import { indent } from '../hdl/layout.js';
import { choiceAsCondition, distinctOptions, failureHeading } from '../hdl/messages.js';
import { bitsOf } from '../hdl/slices.js';
import { asSigned, asUnsigned } from './code.js';
import { signBit } from './expressions.js';
import type { Expressions } from './expressions.js';
import type { ModuleScope } from './scope.js';
import { block, escapeText, failingTask, ifChain, literal, range } from './syntax.js';

type Field = Exclude<TextPart, string>;

/** Verilator refuses to format a wider value. */
const MAX_FIELD_WIDTH = 8192;

/** Prints text in a simulation. */
export class Messages {
  readonly functions: string[][] = [];

  constructor(
    private readonly scope: ModuleScope,
    private readonly expressions: Expressions,
  ) {}

  failure(check: Check): string[] {
    const stop = this.scope.once('stop_failed', (name) => this.functions.push(failingTask(name)));
    return [
      ...this.write([failureHeading(check.check, check.at), ...(check.message ?? [check.source])], true),
      `${stop};`,
    ];
  }

  /** It waits for all else that the edge prints and checks. Each has a flag of its own, since their clocks may differ. */
  finish(): string[] {
    const flag = this.scope.names.fresh('finishing');
    const ending = ['$fflush; // After a failed check Icarus stops here, and keeps its exit status.', '$finish(0);'];
    this.functions.push([`reg ${flag} = 1'b0;`, ...block(`always @(posedge ${flag})`, ending)]);
    return [`${flag} <= 1'b1;`];
  }

  write(text: Text, endsLine: boolean): string[] {
    const lines: string[] = [];
    let format = '';
    let values: string[] = [];
    const flush = (task: string): void => {
      if (format || task === '$display') lines.push(`${task}(${[`"${format}"`, ...values].join(', ')});`);
      [format, values] = ['', []];
    };
    for (const part of text.flatMap(printableParts)) {
      if (typeof part === 'string') {
        format += escapeText(part).replaceAll('%', '%%');
      } else if (part.format === 'choice' || (part.format === 'decimal' && part.fraction > 0)) {
        flush('$write');
        for (const line of part.format === 'choice' ? this.choice(part) : [this.fixedPoint(part)]) lines.push(line);
      } else {
        // Verilator may pad a single bit to 32.
        format += part.value.width === 1 ? '%0d' : { decimal: '%0d', hex: '%h', bin: '%b', char: '%c' }[part.format];
        const code = this.expressions.code(this.printable(part));
        values.push((part.format === 'decimal' && part.signed ? asSigned(code) : asUnsigned(code)).text);
      }
    }
    flush(endsLine ? '$display' : '$write');
    return lines;
  }

  /** One signed bit is widened, because simulators print it as 1. */
  private printable(field: Field): Field['value'] {
    if (field.format !== 'decimal' || !field.signed) return field.value;
    return field.value.width === 1 ? resize(field.value, 2, true) : field.value;
  }

  private choice(choice: Field & { format: 'choice' }): string[] {
    const { value, options, otherwise } = choice;
    if (value.width === 1) {
      const { condition, whenTrue, whenFalse } = choiceAsCondition(choice);
      return ifChain([[this.expressions.text(condition), this.write(whenTrue, false)]], this.write(whenFalse, false));
    }
    const arm = (label: string, text: Text): string[] => {
      const body = this.write(text, false);
      return body.length > 1 ? block(`${label}:`, body) : [`${label}: ${body[0] ?? ';'}`];
    };
    const arms = distinctOptions(options).flatMap((option) => arm(literal(value.width, option.value), option.text));
    return [
      `case (${asUnsigned(this.expressions.code(value)).text})`,
      ...indent([...arms, ...arm('default', otherwise)]),
      'endcase',
    ];
  }

  private fixedPoint({ value: operand, signed, fraction }: Field & { format: 'decimal' }): string {
    const value = signed ? this.expressions.repeatable(operand) : operand;
    const magnitude = signed ? mux(signBit(value), unary('neg', value), value) : value;
    // Four spare bits hold each digit as it comes out.
    const width = Math.ceil((Math.max(value.width, fraction) + 4) / 64) * 64;
    const sign = signed ? this.expressions.text(signBit(value)) : "1'b0";
    return `${this.result()} = ${this.fixedPointWriter(width)}(${sign}, ${this.expressions.text(resize(magnitude, width))}, ${fraction});`;
  }

  /** One for each call: Verilator merges two arms that assign one variable, and then runs both calls. */
  private result(): string {
    const name = this.scope.names.fresh('written_unused');
    this.functions.push([`reg ${name};`]);
    return name;
  }

  /** A function, because Icarus lets other blocks print in the middle of a task. */
  private fixedPointWriter(width: number): string {
    return this.scope.once(`write_fixed_${width}`, (name) => {
      const [negative, magnitude, fraction, rest] = ['negative', 'magnitude', 'fraction_bits', 'rest'].map((local) =>
        this.scope.once(local),
      );
      const dropWhole = (from: string): string => `${rest} = ${from} & ~(~${width}'d0 << ${fraction});`;
      const body = [
        `if (${negative}) $write("-");`,
        `$write("%0d", ${magnitude} >> ${fraction});`,
        dropWhole(magnitude),
        `if (${rest} != 0) $write(".");`,
        ...block(`while (${rest} != 0)`, [
          `${rest} = ${rest} * 10;`,
          `$write("%0d", ${rest} >> ${fraction});`,
          dropWhole(rest),
        ]),
      ];
      this.scope.waivers.add('BLKSEQ').add('MULTIDRIVEN');
      this.functions.push([
        `function ${name}(input ${negative}, input ${range(width)} ${magnitude}, input integer ${fraction});`,
        ...indent([`reg ${range(width)} ${rest};`, 'begin', ...indent([...body, `${name} = 1'b1;`]), 'end']),
        'endfunction',
      ]);
    });
  }
}

/** A string cannot hold a zero byte, nor a field very many bits. */
function printableParts(part: TextPart): TextPart[] {
  if (typeof part === 'string') {
    return part.split(/(\0)/).map((piece) => (piece === '\0' ? { format: 'char', value: constant(8, 0) } : piece));
  }
  if (part.format !== 'hex' && part.format !== 'bin') return [part];
  const parts: TextPart[] = [];
  for (let low = 0; low < part.value.width; low += MAX_FIELD_WIDTH) {
    parts.unshift({ ...part, value: bitsOf(part.value, low, Math.min(MAX_FIELD_WIDTH, part.value.width - low)) });
  }
  return parts;
}
