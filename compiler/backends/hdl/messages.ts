// What both languages need to print a text or a failed check.
import type { Expr } from '../../ir/expression.js';
import type { Text, TextPart } from '../../ir/statement.js';
import type { Span } from '../../source/span.js';
import { baseName } from './naming.js';
import { negated } from './statements.js';

/** The start of the line that a failed check prints. */
export function failureHeading(check: string, at: Span | undefined): string {
  return `${at ? `${baseName(at.file)}:${at.line}: ` : ''}${check} failed: `;
}

/** A choice on one bit, as a condition. `whenTrue` is empty only if both texts are. */
export function choiceAsCondition({ value, options, otherwise }: Extract<TextPart, { format: 'choice' }>): {
  condition: Expr;
  whenTrue: Text;
  whenFalse: Text;
} {
  const [low, high] = [0n, 1n].map((bit) => options.find((option) => option.value === bit)?.text ?? otherwise);
  if (high.some((part) => part !== '')) return { condition: value, whenTrue: high, whenFalse: low };
  return { condition: negated(value), whenTrue: low, whenFalse: [] };
}

/** The first option for each value. */
export function distinctOptions<Option extends { readonly value: bigint }>(options: readonly Option[]): Option[] {
  const seen = new Set<bigint>();
  return options.filter(({ value }) => {
    const isFirst = !seen.has(value);
    seen.add(value);
    return isFirst;
  });
}
