/** The sequencer programs that the generator makes. Every value is a `UInt(8)`. */
export type Value =
  | { kind: 'number'; value: number }
  | { kind: 'name'; name: string }
  | { kind: 'binary'; op: '+' | '-' | '*' | '/' | '%' | '^' | '&'; left: Value; right: Value }
  | { kind: 'element'; list: 'vec' | 'ram'; index: Value }
  | { kind: 'choice'; test: Test; left: Value; right: Value };

export type Test =
  | { kind: 'compare'; op: '<' | '==' | '!=' | '>='; left: Value; right: Value }
  | { kind: 'bit'; value: Value; bit: number }
  | { kind: 'logic'; op: '&&' | '||'; left: Test; right: Test };

export type Line =
  | { kind: 'set' | 'var' | 'let'; name: string; value: Value }
  | { kind: 'setBit'; name: string; index: Value; test: Test }
  | { kind: 'setElement'; list: 'vec' | 'ram'; index: Value; value: Value; lowHalf: boolean }
  | { kind: 'drive' | 'puts' | 'return'; value: Value }
  | { kind: 'step'; count: number | Value }
  | { kind: 'wait'; test: Test }
  | { kind: 'if'; arms: { test: Test; body: Line[] }[]; otherwise: Line[] }
  | { kind: 'case'; value: Value; arms: { values: number[]; body: Line[] }[]; otherwise: Line[] }
  | { kind: 'while'; test: Test; body: Line[] }
  | { kind: 'loop'; body: Line[] }
  | { kind: 'for'; name: string; from: number | Value; to: number | Value; inclusive: boolean; body: Line[] }
  | { kind: 'each'; name: string; body: Line[] }
  /** With an index, the result goes to `ram` there, and not to the name. The index is read before the call. */
  | { kind: 'call'; name: string; callee: string; args: Value[]; index?: string }
  | { kind: 'break' | 'next' | 'finish' | 'sync' };

/** A `proc` if it has a depth, else a `def`. */
export interface Routine {
  name: string;
  parameters: string[];
  depth?: number;
  body: Line[];
}

export interface Program {
  /** Has inputs, a driven wire, a start and a stop, which a software run cannot have. */
  driven: boolean;
  asyncReset: boolean;
  routines: Routine[];
  body: Line[];
}

export const REGISTERS = { r0: 1, r1: 20, r2: 0, r3: 0 };
export const LISTS = { vec: [3, 1, 4], ram: [9, 8, 7, 6, 5] };
/** Signal indices, counts and bounds keep this many bits, so some indices are out of range. */
export const SMALL_BITS = 3;

const small = (value: number | Value) => (typeof value === 'number' ? value : `${show(value)}[0, ${SMALL_BITS}]`);

function show(value: Value): string {
  switch (value.kind) {
    case 'number':
      return `${value.value}.to(UInt(8))`;
    case 'name':
      return value.name;
    case 'binary':
      return `(${show(value.left)} ${value.op} ${bare(value.right)}).wrap(UInt(8))`;
    case 'element':
      return `${value.list}[${small(value.index)}]`;
    case 'choice':
      return `(${showTest(value.test)} ? ${show(value.left)} : ${show(value.right)})`;
  }
}

const bare = (value: Value) => (value.kind === 'number' ? value.value : show(value));

function showTest(test: Test): string {
  if (test.kind === 'bit') return `${show(test.value)}[${test.bit}]`;
  if (test.kind === 'logic') return `(${showTest(test.left)} ${test.op} ${showTest(test.right)})`;
  return `${show(test.left)} ${test.op} ${bare(test.right)}`;
}

const indented = (body: Line[]) => body.flatMap(showLine).map((text) => `  ${text}`);
const block = (head: string, body: Line[]) => [head, ...indented(body), 'end'];
const orElse = (body: Line[]) => (body.length > 0 ? block('else', body) : ['end']);

function showLine(line: Line): string[] {
  switch (line.kind) {
    case 'set':
      return [`${line.name} := ${bare(line.value)}`];
    case 'var':
      return [`var ${line.name}: UInt(8) = ${bare(line.value)}`];
    case 'let':
      return [`${line.name} = ${show(line.value)}`];
    case 'setBit':
      return [`${line.name}[${small(line.index)}] := ${showTest(line.test)}`];
    case 'setElement': {
      const part = line.lowHalf ? '[3..0]' : '';
      return [`${line.list}[${small(line.index)}]${part} := ${show(line.value)}${part}`];
    }
    case 'drive':
      return [`wired := ${bare(line.value)}`];
    case 'puts':
      return [`puts "said #{${show(line.value)}}"`];
    case 'return':
      return [`return ${bare(line.value)}`];
    case 'step':
      return [line.count === 1 ? 'step' : `step ${small(line.count)}`];
    case 'wait':
      return [`wait_until ${showTest(line.test)}`];
    case 'if':
      return [
        ...line.arms.flatMap(({ test, body }, index) => [
          `${index ? 'elsif' : 'if'} ${showTest(test)}`,
          ...indented(body),
        ]),
        ...orElse(line.otherwise),
      ];
    case 'case':
      return [
        `case ${small(line.value)}`,
        ...line.arms.flatMap(({ values, body }) => [`when ${values.join(', ')}`, ...indented(body)]),
        ...orElse(line.otherwise),
      ];
    case 'while':
      return block(`while ${showTest(line.test)}`, line.body);
    case 'loop':
      return block('loop do', line.body);
    case 'for': {
      const head = `for ${line.name}_at in ${small(line.from)}${line.inclusive ? '..' : '...'}${small(line.to)}`;
      return [head, `  ${line.name} = ${line.name}_at.wrap(UInt(8))`, ...indented(line.body), 'end'];
    }
    case 'each':
      return block(`for ${line.name} in table`, line.body);
    case 'call':
      return [
        `${line.index ? `ram[${line.index}] :=` : `${line.name} =`} ${line.callee}(${line.args.map(show).join(', ')})`,
      ];
    default:
      return [line.kind];
  }
}

export const TABLE = [7, 200, 33];

function showRoutine({ name, parameters, depth, body }: Routine) {
  if (depth)
    return block(
      `proc ${name}(${parameters.map((each) => `${each}: UInt(8)`).join(', ')}) -> UInt(8), depth: ${depth}`,
      body,
    );
  const result = body.at(-1) as Line & { kind: 'return' };
  return [`def ${name}(${parameters.join(', ')})`, ...indented(body.slice(0, -1)), `  ${show(result.value)}`, 'end'];
}

export function showModule({ driven, asyncReset, routines, body }: Program) {
  const lines = [
    ...(asyncReset ? ['domain(async: true)'] : []),
    ...(driven ? ['input go, halt: Bool', 'input noise: UInt(8)', 'output wired: UInt(8) = 99'] : []),
    'output alive, overflowed: Bool',
    ...Object.entries(REGISTERS).map(
      ([name, value]) => `output reg ${name}: UInt(8)${name === 'r3' ? ', init: 0' : ` = ${value}`}`,
    ),
    `output reg vec: Vec(${LISTS.vec.length}, UInt(8)) = [${LISTS.vec.join(', ')}]`,
    `mem ram: Vec(${LISTS.ram.length}, UInt(8)) = [${LISTS.ram.join(', ')}]`,
    `table = Vec(${TABLE.length}, UInt(8)).of([${TABLE.join(', ')}])`,
    ...routines.flatMap(showRoutine),
    ...block(`job = sequencer${driven ? '(go)' : ''} do`, body),
    ...(driven ? ['job.reset if halt'] : []),
    'alive := job.alive?',
    'overflowed := job.overflow?',
  ];
  return ['module Random', ...lines.map((line) => `  ${line}`), 'end', ''].join('\n');
}
