import { mask, spellHex, withoutLastZeros } from '../../ir/bits.js';
import type { Memory, Module, Process } from '../../ir/design.js';
import { clockedProcesses } from '../../ir/process.js';
import { forEachStep } from '../../ir/traverse.js';
import { indent } from '../hdl/layout.js';
import { changesState, liveWrites, only } from '../hdl/statements.js';
import type { OutputFile } from '../output.js';
import type { ModuleScope } from './scope.js';
import { attributes, block, literal, range, words } from './syntax.js';

/** Longer contents go in a file for `$readmemh`. Shorter ones stay inline, where they work from any folder. */
const MAX_INLINE_WORDS = 4096;

/** Yosys takes quadratic time over the writes of one `initial` block. */
const MAX_BLOCK_WORDS = 64;

/** Quartus stops any one loop at 5,000 passes. */
const MAX_PASSES = 4096;

export function memoryDeclarations(scope: ModuleScope): string[] {
  const writers = new Map<string, Process>();
  const addressed = new Set<string>();
  for (const process of clockedProcesses(scope.module)) {
    forEachStep(only(process.body, changesState), (step) => {
      if (step.kind !== 'write') return;
      if ((writers.get(step.memory) ?? process) !== process) scope.waivers.add('MULTIDRIVEN');
      writers.set(step.memory, process);
      if (step.address.op !== 'const') addressed.add(step.memory);
    });
  }
  return scope.module.memories.map(({ name, width, depth, annotations = [] }) => {
    // Yosys makes registers of a memory that is written only at fixed addresses, and warns unless it was asked to.
    const hints = writers.has(name) && !addressed.has(name) ? [{ key: 'mem2reg', value: 1n }] : [];
    return words(
      attributes([...hints, ...annotations]),
      scope.keyword('reg'),
      range(width),
      scope.names.of(name),
      `[0:${depth - 1}];`,
    );
  });
}

/** The memories that have bits which no write can reach. Without contents, those would be undriven to a synthesis tool. */
export function partlyWritten(module: Module): Set<string> {
  const written = new Map(module.memories.map(({ name }) => [name, new Map<bigint | 'any', bigint>()]));
  for (const { memory, address, low, value } of liveWrites(module)) {
    const words = written.get(memory)!;
    const place = address.op === 'const' ? address.value : 'any';
    words.set(place, (words.get(place) ?? 0n) | (mask(value.width) << BigInt(low)));
  }
  const isWhole = ({ name, width, depth }: Memory): boolean => {
    const words = written.get(name)!;
    const everywhere = words.get('any') ?? 0n;
    return (
      everywhere === mask(width) ||
      [...words.values()].filter((bits) => (bits | everywhere) === mask(width)).length === depth
    );
  };
  // An attribute may load a memory from outside.
  return new Set(
    module.memories.filter((memory) => !memory.annotations?.length && !isWhole(memory)).map(({ name }) => name),
  );
}

/** The code that gives a memory its initial contents, and the data file that it reads. */
export function initialContents(
  scope: ModuleScope,
  memory: Memory,
  fileName: () => string,
): { lines: string[]; file?: OutputFile } {
  if (!memory.init) return { lines: [] };
  const name = scope.names.of(memory.name);
  const contents = withoutLastZeros(memory.init);
  const padding = zeroPadding(scope, memory, contents.length);
  if (contents.length > MAX_INLINE_WORDS) {
    const file = {
      path: fileName(),
      text: contents.map((word) => `${spellHex(memory.width, word)}\n`).join(''),
    };
    const read = (path: string): string[] =>
      indent([`initial $readmemh(${path}, ${name}, 0, ${contents.length - 1});`]);
    const lines = [
      '`ifdef HDLC_DATA_DIR',
      ...read(`{\`HDLC_DATA_DIR, "/${file.path}"}`),
      '`else',
      ...read(`"${file.path}"`),
      '`endif',
    ];
    return { lines: [...lines, ...padding], file };
  }
  const blocks: string[][] = [];
  for (let first = 0; first < contents.length; first += MAX_BLOCK_WORDS) {
    const writes = contents
      .slice(first, first + MAX_BLOCK_WORDS)
      .map((word, index) => `${name}[${first + index}] = ${wordLiteral(memory, word)};`);
    blocks.push(block('initial', writes));
  }
  return { lines: [...blocks.flat(), ...padding] };
}

function wordLiteral({ width, radix }: Memory, word: bigint): string {
  return radix || width < 8 || width > 256 ? literal(width, word, radix) : `${width}'h${spellHex(width, word)}`;
}

function zeroPadding(scope: ModuleScope, memory: Memory, first: number): string[] {
  if (first === memory.depth) return [];
  const loop = zeroLoop(scope, memory, first);
  if (memory.depth - first <= 4 * MAX_BLOCK_WORDS) return loop;
  const index = scope.names.fresh('j');
  const generated = block(`generate ${loopHead(index, first, memory.depth)}`, [
    `initial ${clear(scope, memory, index)}`,
  ]);
  return [
    '`ifdef YOSYS',
    ...indent([`genvar ${index};`, ...generated, 'endgenerate']),
    '`else',
    ...indent(loop),
    '`endif',
  ];
}

/** Clears the words of a memory from `first` on. */
export function zeroLoop(scope: ModuleScope, memory: Memory, first: number): string[] {
  const indices: string[] = [];
  const loops = (offset: string, from: number, end: number, level: number): string[] => {
    indices[level] ??= scope.names.fresh('i');
    const index = indices[level];
    if (end - from <= MAX_PASSES) return [`${loopHead(index, from, end)} ${clear(scope, memory, offset + index)}`];
    let stride = MAX_PASSES;
    while (end - from > stride * MAX_PASSES) stride *= MAX_PASSES;
    const rest = end - ((end - from) % stride);
    return [
      ...block(loopHead(index, from, rest, stride), loops(`${offset}${index} + `, 0, stride, level + 1)),
      ...(rest < end ? loops(offset, rest, end, level) : []),
    ];
  };
  const body = loops('', first, memory.depth, 0);
  return [`integer ${indices.join(', ')};`, ...block('initial', body)];
}

function loopHead(index: string, first: number, end: number, stride = 1): string {
  return `for (${index} = ${first}; ${index} < ${end}; ${index} = ${index} + ${stride})`;
}

function clear(scope: ModuleScope, memory: Memory, index: string): string {
  return `${scope.names.of(memory.name)}[${index}] = ${literal(memory.width, 0n)};`;
}
