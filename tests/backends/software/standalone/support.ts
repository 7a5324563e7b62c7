import { spawnSync } from 'node:child_process';
import type { OutputFile } from '../../../../compiler/backends/output.js';
import { inFolder, run } from '../../../support/tools.js';

export const LANGUAGES = ['c', 'python', 'js'] as const;
export type Language = (typeof LANGUAGES)[number];

export const EXTENSIONS = { c: 'c', python: 'py', js: 'mjs' };
export const TOOLS = { c: ['gcc'], python: ['python3'], js: [] };

export const WARNINGS = ['-Wall', '-Wextra', '-Werror', '-pedantic'];
export const SANITISED = ['-fsanitize=undefined,address', '-fno-sanitize-recover=all'];

/** Runs a tool that must have nothing to say. */
export function quietly(command: string, args: string[], folder: string) {
  const { status, stderr } = run(command, args, folder);
  if (status !== 0 || stderr) throw new Error(`${command} ${args.join(' ')}\n${stderr.slice(0, 3000)}`);
}

/** Runs the program `main` among some files. In C, that is all of them, and no warning is allowed. */
export function execute(
  language: Language,
  files: readonly OutputFile[],
  main: string,
  flags: string[] = [],
  encoding: 'utf8' | 'latin1' = 'utf8',
  compiler = 'gcc',
) {
  return inFolder(files, (folder) => {
    const start = (command: string, args: string[]) => {
      const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, encoding, timeout: 60_000 });
      return { status, stdout, stderr };
    };
    if (language === 'js') return start(process.execPath, [`${main}.mjs`]);
    if (language === 'python') return start('python3', ['-E', '-S', '-B', '-W', 'error', `${main}.py`]);
    const sources = files.map(({ path }) => path).filter((path) => path.endsWith('.c'));
    quietly(compiler, ['-std=c99', ...WARNINGS, ...flags, ...sources, '-o', 'program', '-lm'], folder);
    return start('./program', []);
  });
}
