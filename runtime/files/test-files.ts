import type { Program } from '../../compiler/ir/program.js';
import { UNFINISHED_SUFFIX } from '../../compiler/ir/statement.js';
import type { TestOutput } from '../../compiler/ir/statement.js';
import { forEachStep } from '../../compiler/ir/traverse.js';
import { getOrAdd } from '../../compiler/source/maps.js';
import type { OutputFolder, PendingFile } from './output-folder.js';

const BUFFER_BYTES = 2 ** 16;

interface OpenFile {
  readonly file: PendingFile;
  readonly waiting: Uint8Array[];
  size: number;
}

/** The files that one run of a test writes, in a folder of its own. Only those of a test that passed get their names. */
export class TestFiles {
  private readonly open = new Map<string, OpenFile>();

  /** Removes what an earlier run left, which must not pass for this one's. */
  constructor(
    private readonly folder: OutputFolder,
    private readonly stem: string,
    program?: Program,
  ) {
    for (const name of program ? filesWrittenBy(program) : [])
      for (const suffix of ['', UNFINISHED_SUFFIX]) folder.remove(`${stem}/${name}${suffix}`);
  }

  write(name: string, bytes: Uint8Array): void {
    const open = getOrAdd(this.open, name, () => this.begin(`${this.stem}/${name}`));
    open.waiting.push(bytes);
    open.size += bytes.length + 1;
    if (open.size >= BUFFER_BYTES) flush(open);
  }

  /** Gives the files' paths. */
  finish(hasPassed: boolean): string[] {
    for (const open of this.open.values()) flush(open);
    return [...this.open.values()].map(({ file }) => {
      const path = hasPassed ? file.path : file.path + UNFINISHED_SUFFIX;
      file.commit(path);
      return path;
    });
  }

  /** Does nothing after `finish`. */
  discard(): void {
    for (const { file } of this.open.values()) file.discard();
  }

  private begin(name: string): OpenFile {
    const file = this.folder.open(name);
    file.close();
    return { file, waiting: [], size: 0 };
  }
}

function filesWrittenBy(program: Program): Set<string> {
  const names = new Set<string>();
  for (const { body } of [program, ...program.procedures]) {
    forEachStep(body, (step) => {
      const name = step.kind === 'print' && (step as TestOutput).output?.file;
      if (name) names.add(name);
    });
  }
  return names;
}

function flush(open: OpenFile): void {
  open.file.append(Buffer.concat(open.waiting.splice(0)));
  open.size = 0;
}
