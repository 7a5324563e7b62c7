/** Finding what Verilog refers to: the files of a list, includes and memory images. */
import { dirname, isAbsolute, join } from 'node:path';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { LineIndex } from '../../source/lines.js';
import type { SourceFile, Span } from '../../source/span.js';

/** Gives a file's text if there is one, and notes that the compilation depends on the path. */
export type ReadText = (path: string, at?: Span) => SourceFile | undefined;

export interface FileList {
  readonly files: SourceFile[];
  /** Where to look for includes, images and modules that no file of the list has. */
  readonly folders: string[];
  readonly defines: string[];
}

export function findFile(read: ReadText, name: string, folders: readonly string[], at?: Span): SourceFile | undefined {
  for (const path of isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))) {
    const file = read(path, at);
    if (file) return file;
  }
  return undefined;
}

export function notFound(name: string, folders: readonly string[], at?: Span): DesignError {
  const hint = isAbsolute(name) ? undefined : `looked in ${[...new Set(folders)].join(', ')}; add a folder with \`-I\``;
  return new DesignError(errorAt(at, 'file', `cannot find ${JSON.stringify(name)}`, { hint }));
}

/** A `.f` file, as simulators take it. A path is relative to the list, or else to the current folder. */
export function readFileList(read: ReadText, list: SourceFile, into: FileList, open: readonly string[] = []): FileList {
  const lines = new LineIndex(list);
  const bases = [dirname(list.path), '.'];
  const words = [...list.text.matchAll(/\/\*[^]*?\*\/|(?:\/\/|#).*|"([^"\n]*)"|(\S+)/g)].filter(
    (word) => word[1] ?? word[2],
  );
  const addFolder = (folder: string): void => {
    into.folders.push(...(isAbsolute(folder) ? [folder] : bases.map((base) => join(base, folder))));
  };
  let option = '';
  for (const found of words) {
    const [word, at] = [found[1] ?? found[2], lines.span(found.index, found.index + found[0].length)];
    const refuse = (message: string, hint?: string): never => {
      throw new DesignError(errorAt(at, 'unsupported', message, { hint }));
    };
    if (/\$[{(\w]/.test(word))
      refuse('a list of files cannot use environment variables', 'write the path relative to the list');
    const values = word.split('+').slice(2).filter(Boolean);
    if (option === '-y' || option === '-I') addFolder(word);
    else if (word.startsWith('+incdir+')) values.forEach(addFolder);
    else if (word.startsWith('+define+')) into.defines.push(...values);
    else if (/^-I./.test(word)) addFolder(word.slice(2));
    else if (/^-D./.test(word)) into.defines.push(word.slice(2));
    else if (!/^[-+]/.test(word)) {
      const file = findFile(read, word, bases, at);
      if (!file) throw notFound(word, bases, at);
      const isList = /^-f$/i.test(option) || word.endsWith('.f');
      if (isList && [...open, list.path].includes(file.path)) refuse(`${file.path} lists itself`);
      if (isList) readFileList(read, file, into, [...open, list.path]);
      else into.files.push(file);
    } else if (!/^(-[fFvyI]|-sv|-sverilog|\+libext\+.*)$/.test(word)) {
      refuse(
        `\`${word}\` is not an option of a list of files`,
        'it takes +incdir+, +define+, -I, -D, -f, -F, -v and -y',
      );
    }
    option = word.startsWith('-') ? word : '';
  }
  return into;
}

/** Where a tool's own folder has a file that the source calls `name`. Yosys's file system takes no notice of `..`. */
export function toolPath(name: string): string {
  const parts = name.split(/[\\/]/).filter((part) => !/^\.{0,2}$/.test(part));
  return parts.join('/');
}
