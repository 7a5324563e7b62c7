import type { Board } from '../../compiler/backends/board/board.js';
import { CELL_KINDS, FAMILY_NAMES } from '../../runtime/flow/families.js';
import type { Chip, FamilyName } from '../../runtime/flow/families.js';
import { usageOf } from '../../runtime/flow/usage.js';
import type { CellCounts, Usage } from '../../runtime/flow/usage.js';
import { tidily } from '../command/interrupt.js';
import type { Session } from '../command/session.js';
import { oneOf } from '../command/usage.js';
import { planFor } from './board.js';
import { compileProject, fileStem, findYosys, memoryLines, printText, stepsIn, table, withPlace } from './flow.js';

/** `--synth`. */
export async function countCells(session: Session): Promise<void> {
  const { options, report, stop } = session;
  const project = await compileProject(session, session.onlyFile('synth'));
  if (!project) return;
  const { design } = project;
  const plan = options.board === undefined ? undefined : planFor(session, design);
  if (options.board !== undefined && !plan) return;
  const chip = chipFor(options.synth, plan?.board);
  const steps = stepsIn(session, `${fileStem(design.top)}.${chip.family}`);
  const job = { ...project, design: plan?.design ?? design, chip, yosys: findYosys(session), steps };
  const usage = await tidily(stop, () => usageOf(job));
  report.set('synth', { ...usage, memories: usage.memories.map(withPlace) });
  printText(session, [cellTable(usage), memoryLines(usage.memories), usage.notes.map((note) => `Note: ${note}.`)]);
}

/** With a board, the family need not be named. */
function chipFor(named: FamilyName | undefined, board: Board | undefined): Chip {
  const family = named ?? oneOf(board?.family ?? 'ice40', FAMILY_NAMES, 'family');
  return { family, device: family === board?.family ? board.device : undefined };
}

function cellTable({ family, modules, sum, total }: Usage): string[] {
  const cells = (counts: CellCounts): (string | number)[] => [
    ...CELL_KINDS.map((kind) => counts[kind]),
    Object.entries(counts.other)
      .map(([type, count]) => `${count} ${type}`)
      .join(', '),
  ];
  const hasOthers = [sum, total].some(({ other }) => Object.keys(other).length > 0);
  const rows = [
    [
      `Cells for ${family}`,
      'Instances',
      'LUTs',
      'Flip-flops',
      'Carries',
      'Block RAMs',
      'DSPs',
      hasOthers ? 'Other' : '',
    ],
    ...modules.map((module) => [`  ${module.name}`, module.instances, ...cells(module)]),
    ...(modules.length > 1 ? [['Sum, each module built apart', '', ...cells(sum)]] : []),
    [modules.length > 1 ? 'Total, flattened as for a chip' : 'Total', '', ...cells(total)],
  ];
  return table('lrrrrrrl', rows);
}
