/** Runs ABC's `pdr` through Yosys, and reads what it writes. */
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { DesignError, errorAt } from '../../../compiler/source/diagnostic.js';
import { reasonFor } from '../../files/reason.js';
import { YOSYS_PACKAGE } from '../../tools/index.js';
import { installedTool, packagedTool, runProgram } from '../../tools/tool.js';
import type { Tool } from '../../tools/tool.js';
import type { Cube } from './circuit.js';

export type AbcAnswer =
  | { readonly kind: 'invariant'; readonly cubes: readonly Cube[] }
  /** A digit for each input, in each frame. */
  | { readonly kind: 'trace'; readonly frames: readonly string[] }
  | { readonly kind: 'none' };

const [INVARIANT, TRACE] = ['invariant.pla', 'trace.txt'];

/** Yosys starts ABC only for a design with a gate in it, and wants that design back. */
const ONE_GATE = '.model gate\n.inputs a b\n.outputs y\n.subckt $_AND_ A=a B=b Y=y\n.end\n';

const MAX_MILLISECONDS = 2 ** 31 - 1;

/** The user's program, or else the package. */
export function findYosys(program?: string): Tool | undefined {
  if (program === undefined) return packagedTool('yosys', YOSYS_PACKAGE);
  return installedTool('yosys', program) ?? refuse(`there is no program \`${program}\``);
}

function refuse(why: string): never {
  const hint = '`--no-pdr` proves with induction alone';
  throw new DesignError(errorAt(undefined, 'unsupported', `cannot run Yosys for \`pdr\`: ${why}`, { hint }));
}

export async function askAbc(yosys: Tool, blif: string, seconds: number, signal?: AbortSignal): Promise<AbcAnswer> {
  const script = [
    'write_blif gate.blif',
    'read_blif claims.blif',
    'strash',
    // An installed Yosys leaves ABC running when it is stopped. `-n -c` generalises harder, as counters need.
    `pdr -n -c -T ${Math.ceil(Math.min(seconds, MAX_MILLISECONDS / 1000))} -d -I ${INVARIANT}`,
    `write_cex -a ${TRACE}`,
    'read_blif gate.blif',
    'strash',
  ];
  const job = {
    args: ['-Q', '-T', '-p', `read_blif one.blif; abc -script +${script.join(';').replaceAll(' ', ',')}`],
    files: { 'one.blif': ONE_GATE, 'claims.blif': blif },
    outputs: [INVARIANT, TRACE],
  };
  const folder = scratchFolder();
  const stop = new AbortController();
  const giveUp = (): void => stop.abort();
  const timer = setTimeout(giveUp, Math.min(seconds * 1000, MAX_MILLISECONDS));
  signal?.addEventListener('abort', giveUp);
  try {
    let log = '';
    const fault = await runProgram(yosys, job, folder, stop, (text) => {
      log += text;
    });
    const read = (name: string): string =>
      existsSync(join(folder, name)) ? readFileSync(join(folder, name), 'latin1') : '';
    if (fault) return { kind: 'none' };
    if (log.includes('Property proved')) return { kind: 'invariant', cubes: cubesIn(read(INVARIANT)) };
    // The first line has the flip-flops.
    const frames = read(TRACE).match(/[01]+/g)?.slice(1) ?? [];
    return frames.length > 1 ? { kind: 'trace', frames } : { kind: 'none' };
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', giveUp);
    rmSync(folder, { recursive: true, force: true });
  }
}

function scratchFolder(): string {
  try {
    return mkdtempSync(join(tmpdir(), 'hdlc-pdr-'));
  } catch (error) {
    return refuse(`cannot write to ${tmpdir()}: ${reasonFor(error)}`);
  }
}

function cubesIn(pla: string): Cube[] {
  const names = /^\.ilb (.*)/m.exec(pla)?.[1].trim().split(' ') ?? [];
  return Array.from(pla.matchAll(/^([-01]+) 1\r?$/gm), ([, digits]) => {
    const levels = [...digits].flatMap((digit, index) =>
      digit === '-' ? [] : [[names[index], digit === '1'] as const],
    );
    return new Map(levels);
  });
}
