// The Verilog for a synthesis tool, with the place in the user's source of each line. It has no comments, so an edit
// that only moves lines gives the same text, and what was built from it still serves.
import type { Design, Module } from '../../ir/design.js';
import { combinationalBody } from '../../ir/process.js';
import { LineIndex } from '../../source/lines.js';
import type { SourceFile, Span } from '../../source/span.js';
import type { PrintOptions } from '../hdl/style.js';
import type { OutputFile } from '../output.js';
import { printVerilog, VERILOG_FILE_LIST } from './index.js';

export interface MappedFile extends OutputFile {
  /** By line, from 0. */
  readonly places: readonly (Span | undefined)[];
}

export interface MappedVerilog {
  readonly top: string;
  /** The paths of the files to compile, in order. The others are includes and memory images. */
  readonly order: readonly string[];
  readonly files: readonly MappedFile[];
}

/** No string or comment that is printed has a control character. */
const MARK = '\x01';
const MARKS = new RegExp(`${MARK}(\\d+)${MARK}`, 'g');
const STRING_OR_COMMENT = /"(?:\\.|[^"\\])*"|(?:^|\s)\/\/.*/g;
const TEMPORARY = /^\s*wire (?:\[\d+:0\] )?(\w+) =/;

/** `raw` is the design as it was elaborated. */
export function mappedVerilog(design: Design, sources: ReadonlyMap<string, SourceFile>, raw?: Design): MappedVerilog {
  const marked: (Span | undefined)[] = [];
  const mark = (at: Span | undefined): string => `${MARK}${marked.push(at) - 1}${MARK}`;
  const { files, names } = printVerilog(design, { mark, placeOfInput: raw && inputPlaces(raw) });
  const list = files.find(({ path }) => path === VERILOG_FILE_LIST)!;
  const order = list.text.split('\n').filter(Boolean);
  const mapped = files
    .filter((file) => file !== list)
    .map((file) =>
      order.includes(file.path) && file.text.includes(MARK)
        ? withoutMarks(file, marked)
        : { ...file, places: placesOfCopy(file.text, design, sources) },
    );
  return { top: names.stem(design.top), order, files: mapped };
}

/** Lowering moves a value into the instance that takes it, and only the raw IR has the place of that connection. */
function inputPlaces({ modules }: Design): PrintOptions['placeOfInput'] {
  const places = new Map<string, Span | undefined>();
  for (const module of modules) {
    const assigned = new Map(
      combinationalBody(module).flatMap((each) => (each.kind === 'assign' ? [[each.target, each.at] as const] : [])),
    );
    for (const { name, inputs } of module.instances) {
      for (const { port, value } of inputs)
        if (value.op === 'ref') places.set(`${module.name} ${name} ${port}`, assigned.get(value.name));
    }
  }
  return (...names) => places.get(names.join(' '));
}

/** A mark holds until the next mark, or the end of its paragraph. */
function withoutMarks({ path, text }: OutputFile, marked: readonly (Span | undefined)[]): MappedFile {
  const lines: string[] = [];
  const places: (Span | undefined)[] = [];
  let current: Span | undefined;
  for (const line of text.split('\n')) {
    if (line === '') current = undefined;
    for (const [, index] of line.matchAll(MARKS)) current = marked[Number(index)];
    const code = line.replace(MARKS, '').replace(STRING_OR_COMMENT, (found) => (found[0] === '"' ? found : ''));
    if (code.trim() === '') continue;
    lines.push(code.trimEnd());
    places.push(current);
  }
  placeTemporaries(lines, places);
  return { path, text: `${lines.join('\n')}\n`, places };
}

/** A wire that only names a part of a statement is declared some way above it, and belongs to its first use. */
function placeTemporaries(lines: readonly string[], places: (Span | undefined)[]): void {
  const nextUse = new Map<string, number>();
  for (let index = lines.length - 1; index >= 0; index--) {
    const use = nextUse.get(TEMPORARY.exec(lines[index])?.[1] ?? '');
    if (use !== undefined) {
      let last = index;
      while (last < use && !lines[last].endsWith(';')) last++;
      places.fill(places[use], index, last + 1);
    }
    for (const word of lines[index].match(/\w+/g) ?? []) nextUse.set(word, index);
  }
}

/** The source of a black box is copied as it is, so its text finds its origin. */
function placesOfCopy(text: string, design: Design, sources: ReadonlyMap<string, SourceFile>): (Span | undefined)[] {
  const isSame = (other: { text: string } | undefined): boolean => other?.text.trimEnd() === text.trimEnd();
  const box = design.modules.find(({ external }) => isSame(external?.verilog));
  const path = [...sources.values()].find(isSame)?.path ?? box?.external!.verilog!.path;
  if (path === undefined) return box ? placesOfInline(text, box, sources) : [];
  const index = new LineIndex({ path, text });
  return text.split('\n').map((_, line) => spanOfLine(index, line + 1));
}

function placesOfInline(text: string, { at }: Module, sources: ReadonlyMap<string, SourceFile>): (Span | undefined)[] {
  const lines = text.trimEnd().split('\n');
  const host = at && sources.get(at.file);
  if (!host) return lines.map(() => at);
  const hostLines = host.text.split('\n');
  const first = hostLines.findIndex(
    (_, start) => start >= at.line && lines.every((line, offset) => hostLines[start + offset]?.trim() === line.trim()),
  );
  const index = new LineIndex(host);
  return lines.map((_, offset) => (first < 0 ? at : spanOfLine(index, first + offset + 1)));
}

function spanOfLine(index: LineIndex, line: number): Span {
  const margin = Math.max(0, index.textOf(line).search(/\S/));
  return index.span(index.startOf(line) + margin, index.endOf(line));
}
