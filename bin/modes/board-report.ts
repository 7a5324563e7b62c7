// What `--board` says of a build, as text and as JSON.
import type { BoardPlan } from '../../compiler/backends/board/index.js';
import type { SourceFile } from '../../compiler/source/span.js';
import type { BoardBuild } from '../../runtime/flow/bitstream.js';
import type { PathStep } from '../../runtime/flow/paths.js';
import type { ClockTiming } from '../../runtime/flow/timing.js';
import { memoryLines, placeText, table, withPlace } from './flow.js';

interface Places {
  readonly bitstream?: string;
  /** The command that loads it. */
  readonly load?: string;
  readonly logs: string;
}

type Sources = ReadonlyMap<string, SourceFile>;

const MAX_CODE_LENGTH = 70;
const MAX_PLACES_NAMED = 4;

export function megahertz(mhz: number): string {
  return `${Number(mhz.toFixed(2))} MHz`;
}

export function buildJson({ board }: BoardPlan, build: BoardBuild, places: Places): object {
  const { resources, clocks, pinPath, crossings, memories, notes } = build;
  const stepsOf = (path: readonly PathStep[]): object[] =>
    path.map((step) => ({
      ...withPlace(step),
      ns: Number(step.ns.toFixed(3)),
      routingNs: Number(step.routingNs.toFixed(3)),
      among: step.among?.map((at) => withPlace({ at })),
    }));
  return {
    name: board.name,
    device: board.device,
    ...places,
    resources,
    clocks: clocks.map((clock) => ({ ...withPlace(clock), path: stepsOf(clock.path) })),
    pinPath: stepsOf(pinPath),
    crossings,
    memories: memories.map(withPlace),
    notes,
  };
}

export function buildText({ board }: BoardPlan, build: BoardBuild, places: Places, sources: Sources): string[][] {
  const { resources, clocks, crossings, memories, notes } = build;
  const fullness = resources.map(({ name, used, available }) => [
    name,
    used,
    'of',
    available,
    `${Math.ceil((100 * used) / Math.max(available, 1))}%`,
  ]);
  const unchecked = crossings.map(({ from, to, ns }) => `  from ${from} to ${to}: ${ns.toFixed(2)} ns, not checked`);
  const ending = [
    ['Logs:', places.logs],
    ['Bitstream:', places.bitstream ?? ''],
    ['Load it with:', places.load ?? ''],
  ];
  return [
    [`${board.name} (iCE40 ${board.device}):`, ...table('lrlrr', fullness, '  ')],
    memoryLines(memories),
    clocks.length > 0 ? ['Clocks:', ...table('lrl', clocks.map(clockRow), '  '), ...unchecked] : [],
    ...slowestPaths(build, sources),
    notes.map((note) => `Note: ${note}.`),
    table(
      'll',
      ending.filter(([, text]) => text),
    ),
  ];
}

function clockRow({ name, mhz, targetMhz, met }: ClockTiming): string[] {
  const target = `its target of ${megahertz(targetMhz)}`;
  if (mhz === undefined) return [name, '-', `has no path between registers to hold to ${target}`];
  return [name, megahertz(mhz), `${met ? 'meets' : 'MISSES'} ${target}`];
}

/** That of each clock that misses its target, or else of the one that is nearest to missing it. */
function slowestPaths({ clocks, pinPath }: BoardBuild, sources: Sources): string[][] {
  const timed = clocks
    .filter(({ path }) => path.length > 0)
    .sort((a, b) => a.mhz! / a.targetMhz - b.mhz! / b.targetMhz);
  if (timed.length === 0 && pinPath.length > 0)
    return [[`Slowest path to or from a pin, ${totalOf(pinPath)}:`, ...pathLines(pinPath, sources)]];
  return timed
    .filter(({ met }, index) => !met || index === 0)
    .map(({ name, path, targetMhz, halfCycle }) => {
      const allowed = `${((halfCycle ? 500 : 1000) / targetMhz).toFixed(2)} ns${halfCycle ? ', half a period' : ''}`;
      return [`Slowest path of ${name}, ${totalOf(path)} of ${allowed}:`, ...pathLines(path, sources)];
    });
}

function totalOf(path: readonly PathStep[]): string {
  return `${path.reduce((sum, { ns }) => sum + ns, 0).toFixed(2)} ns`;
}

function pathLines(path: readonly PathStep[], sources: Sources): string[] {
  let total = 0;
  const rows = path.map((step) => {
    total += step.ns;
    return [step.ns.toFixed(2), total.toFixed(2), step.at ? placeText(step.at) : '(no line)', describe(step, sources)];
  });
  return table('rrll', [['ns', 'total'], ...rows], '  ');
}

function describe({ kind, name, input, at, among = [] }: PathStep, sources: Sources): string {
  const terminal = `${input ? `the ${input} of ` : ''}${name ?? 'a register that synthesis made'}`;
  if (kind !== 'logic') return `${kind === 'start' ? 'from' : 'to'} ${terminal}`;
  if (at) {
    const code = sources.get(at.file)?.text.split('\n', at.line)[at.line - 1]?.trim() ?? '';
    return code.length > MAX_CODE_LENGTH ? `${code.slice(0, MAX_CODE_LENGTH - 3)}...` : code;
  }
  if (among.length === 0) return 'logic that synthesis made';
  const more = among.length > MAX_PLACES_NAMED ? ` and ${among.length - MAX_PLACES_NAMED} more` : '';
  return `logic merged from ${among.slice(0, MAX_PLACES_NAMED).map(placeText).join(', ')}${more}`;
}
