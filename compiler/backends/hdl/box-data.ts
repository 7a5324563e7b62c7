// The includes and memory images of imported Verilog, placed where a tool that runs in the output folder finds them.
import { posix } from 'node:path';
import type { Design, ImportedFile, Module } from '../../ir/design.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { OutputFile } from '../output.js';

export type BoxData = Pick<ImportedFile, 'name' | 'text'>;

export function importedData({ external }: Module): BoxData[] {
  return external?.imported?.filter(({ role }) => role === 'data') ?? [];
}

export function leavesFolder({ name }: BoxData): boolean {
  return /^(\/|\.\.\/|\w:)/.test(posix.normalize(name));
}

/** Those that can keep the names by which their source asks for them. */
export function boxData(design: Design, others: readonly OutputFile[]): OutputFile[] {
  const texts = new Map(others.map(({ path, text }) => [path, text]));
  const files: OutputFile[] = [];
  for (const box of design.modules) {
    for (const data of importedData(box)) {
      const path = posix.normalize(data.name);
      if (leavesFolder(data) || texts.get(path)?.trimEnd() === data.text.trimEnd()) continue;
      if (texts.has(path))
        throw new DesignError(errorAt(box.at, 'unsupported', `the output needs two different files called ${path}`));
      texts.set(path, data.text);
      files.push({ path, text: data.text });
    }
  }
  return files;
}

/** For a tool that hdlc runs itself: data from outside the folder comes in under a new name, which every file then uses. */
export function withDataMovedIn<File extends OutputFile>(
  files: readonly File[],
  data: readonly BoxData[],
): (File | OutputFile)[] {
  const texts = new Map<string, string>();
  for (const { name, text } of data.filter(leavesFolder)) {
    if ((texts.get(name) ?? text) !== text)
      throw new DesignError(errorAt(undefined, 'unsupported', `two different files are called ${name}`));
    texts.set(name, text);
  }
  const moved = [...texts].map(([name, text], index) => ({ name, text, path: `hdlc_data_${index}` }));
  const renamed = (text: string): string =>
    moved.reduce((result, { name, path }) => result.replaceAll(`"${name}"`, `"${path}"`), text);
  const all = [...files, ...moved.map(({ path, text }) => ({ path, text }))];
  return all.map((file) => ({ ...file, text: renamed(file.text) }));
}
