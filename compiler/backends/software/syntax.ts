import type { Code, Instruction, Load, WideInstruction, Word } from './code.js';

/** How one language spells what the statements of C, JS and Python do not have in common. */
export interface Dialect {
  value(word: Word): string;
  cell(place: Pick<Load, 'address' | 'index'>): string;
  /** For a store that is no plain assignment. */
  store?(instruction: Instruction & { kind: 'store' }): string | undefined;
  call(routine: string, args: readonly string[]): string;
  wide(instruction: WideInstruction): string;
  event(instruction: Instruction & { kind: 'event' }): string;
}

export interface BracedDialect extends Dialect {
  truth(word: Word): string;
}

/** Narrows an operator to those in a table, and otherwise to the rest. */
export function isKeyOf<Key extends string>(table: Record<Key, string>, op: string): op is Key {
  return op in table;
}

/** A statement that holds no others, without a semicolon. */
export function simpleStatement(
  instruction: Exclude<Instruction, { kind: 'if' | 'loop' | 'switch' }>,
  dialect: Dialect,
): string {
  const { value } = dialect;
  switch (instruction.kind) {
    case 'set':
      return `v${instruction.local} = ${value(instruction.value)}`;
    case 'store':
      return dialect.store?.(instruction) ?? `${dialect.cell(instruction)} = ${value(instruction.value)}`;
    case 'return':
      return instruction.value ? `return ${value(instruction.value)}` : 'return';
    case 'call': {
      const call = dialect.call(instruction.routine, instruction.args.map(value));
      return instruction.result === undefined ? call : `v${instruction.result} = ${call}`;
    }
    case 'wide':
      return dialect.wide(instruction);
    case 'event':
      return dialect.event(instruction);
    default:
      return instruction.kind satisfies 'break' | 'continue';
  }
}

/** Adds the lines of a routine's body, in the statements that C and JS share. */
export function printBraced(body: Code, dialect: BracedDialect, lines: string[]): void {
  const { value, truth } = dialect;

  function printCode(code: Code, margin: string): void {
    const inner = `${margin}  `;
    for (const instruction of code) {
      if (instruction.kind === 'if') printIf(instruction, `${margin}if`, margin);
      else if (instruction.kind === 'loop') {
        lines.push(`${margin}for (;;) {`);
        printCode(instruction.body, inner);
        lines.push(`${margin}}`);
      } else if (instruction.kind === 'switch') {
        lines.push(`${margin}switch (${value(instruction.subject)}) {`);
        for (const { values, body: arm } of instruction.cases) {
          lines.push(margin + values.map((label) => `case ${value({ op: 'const', value: label })}:`).join(' '));
          printCode(arm, inner);
          lines.push(`${inner}break;`);
        }
        if (instruction.otherwise.length > 0) lines.push(`${margin}default:`);
        printCode(instruction.otherwise, inner);
        lines.push(`${margin}}`);
      } else lines.push(`${margin}${simpleStatement(instruction, dialect)};`);
    }
  }

  function printIf({ condition, then, otherwise }: Instruction & { kind: 'if' }, start: string, margin: string): void {
    const [test, first, rest] =
      then.length > 0 ? [truth(condition), then, otherwise] : [`!(${truth(condition)})`, otherwise, []];
    lines.push(`${start} (${test}) {`);
    printCode(first, `${margin}  `);
    if (rest.length === 1 && rest[0].kind === 'if') return printIf(rest[0], `${margin}} else if`, margin);
    if (rest.length > 0) lines.push(`${margin}} else {`);
    printCode(rest, `${margin}  `);
    lines.push(`${margin}}`);
  }

  printCode(body, '  ');
}
