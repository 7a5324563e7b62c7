import type { Test } from '../../compiler/ir/program.js';
import { errorAt } from '../../compiler/source/diagnostic.js';
import { CROSSCHECK_TOOLS, crosscheck, missingPrograms, whyNotReplayed } from '../../runtime/crosscheck/index.js';
import type { CrosscheckResult, CrosscheckTool } from '../../runtime/crosscheck/outcome.js';
import { cacheFolder } from '../../runtime/files/cache.js';
import { tidily } from '../command/interrupt.js';
import { diagnosticOf } from '../command/outcome.js';
import { resultOfErrors, Selection } from '../command/selection.js';
import { styleOf } from '../command/style.js';
import { SV_TOOLS } from '../../runtime/crosscheck/outcome.js';
import type { Session } from '../command/session.js';
import { oneOf, CommandError } from '../command/usage.js';
import type { JobOutcome } from '../jobs/job.js';

const NOTHING_COMPARED = '`--crosscheck` had nothing to compare';
const WHAT_IS_COMPARED = 'it compares the outputs of the instances that a test makes, and what they print';

/** `--crosscheck`. Every file's tests go in one batch, so that a tool that builds slowly builds once. */
export async function crosscheckTests(session: Session): Promise<void> {
  const { files, options, report, stop } = session;
  const tools = chooseTools(session);
  const selection = new Selection(session, 'test');
  const chosen: { file: string; test: Test }[] = [];
  for (const file of files) {
    const compilation = await session.compile(file);
    const broken = resultOfErrors(file, compilation);
    if (broken) report.result(broken);
    for (const test of selection.pick(compilation.tests)) chosen.push({ file, test });
  }
  selection.finish();
  // One shard of many may rightly have nothing.
  const mustCompare = options.shard.count === 1 && !stop.signal.aborted;
  if (chosen.length === 0) {
    if (mustCompare && !report.hasFailed)
      report.diagnose(errorAt(undefined, 'unsupported', NOTHING_COMPARED, { hint: 'write a `test` for it to replay' }));
    return;
  }
  report.terminal.progress(`replaying on ${tools.join(', ')}`);
  const started = performance.now();
  const settings = {
    seed: options.seed,
    maxCycles: options.cycles,
    jobs: options.jobs === 'auto' ? undefined : options.jobs,
    cache: cacheFolder(),
    style: styleOf(options),
    signal: stop.signal,
  };
  const results = await tidily(stop, () =>
    crosscheck(
      chosen.map(({ test }) => test),
      tools,
      settings,
    ),
  );
  if (stop.signal.aborted) return;
  const seconds = (performance.now() - started) / 1000 / chosen.length;
  const isIdle = mustCompare && results.every((result) => !result.test.failure && result.tools.length === 0);
  chosen.forEach(({ file, test }, position) => {
    let outcome = outcomeOf(test, results[position], tools, options.tools.length > 0);
    if (isIdle)
      outcome = {
        ...outcome,
        status: 'failed',
        diagnostics: [errorAt(test.at, 'unsupported', NOTHING_COMPARED, { hint: WHAT_IS_COMPARED })],
      };
    report.result({ kind: 'crosscheck', file, name: test.name, seconds, ...outcome });
  });
}

function chooseTools({ options, report }: Session): readonly CrosscheckTool[] {
  const all = [...CROSSCHECK_TOOLS, ...SV_TOOLS];
  const listed = options.tools.flatMap((tool): readonly string[] => (tool === 'sv' ? SV_TOOLS : [tool]));
  const named = [...new Set(listed)].map((tool) => oneOf(tool, all, 'crosscheck tool'));
  const usual = options.sv ? all : CROSSCHECK_TOOLS;
  const wanted = named.length > 0 ? named : usual;
  const missing = missingPrograms(wanted);
  if (missing.length === 0) return wanted;
  const present = wanted.filter((tool) => missing.every((each) => each.tool !== tool));
  const list = (key: 'tool' | 'program' | 'package', separator: string): string =>
    [...new Set(missing.map((each) => each[key]))].join(separator);
  const hint = `on Debian or Ubuntu: apt install ${list('package', ' ')}`;
  if (named.length > 0 || present.length === 0)
    throw new CommandError(`\`--crosscheck\` cannot find \`${list('program', '`, `')}\``, hint);
  report.terminal.say(`not installed, so not checked: ${list('tool', ', ')} (${hint})`);
  return present;
}

/** A tool that cannot run a design fails the test if it was asked for by name, or if no other could. */
function outcomeOf(
  original: Test,
  { test, tools }: CrosscheckResult,
  asked: readonly CrosscheckTool[],
  areNamed: boolean,
): JobOutcome {
  const { at } = original;
  const data = { cycles: test.cycles, tools };
  if (test.failure)
    return { status: 'failed', summary: 'not replayed', diagnostics: [diagnosticOf(test.failure)], data };
  if (original.reachesInside) return { status: 'passed', summary: whyNotReplayed(original), diagnostics: [], data };
  const agreed = tools.filter(({ status }) => status === 'agreed').map(({ tool }) => tool);
  const isExcused = ({ status }: (typeof tools)[number]): boolean =>
    status === 'unable' && !areNamed && agreed.length > 0;
  const faults = tools.filter((tool) => tool.status !== 'agreed' && !isExcused(tool));
  const idle = asked.filter((name) => tools.every(({ tool }) => tool !== name));
  const summary = agreed.length > 0 ? [`agreed: ${agreed.join(', ')}`] : [];
  if (idle.length > 0) summary.push(tools.length > 0 ? `nothing to compare: ${idle.join(', ')}` : 'nothing to compare');
  return {
    status: faults.length > 0 ? 'failed' : 'passed',
    summary: summary.join('; ') || undefined,
    diagnostics: faults.map(({ status, message }) =>
      errorAt(at, status === 'mismatch' ? 'assertion' : 'unsupported', message),
    ),
    notes: [
      ...new Set([...tools.filter(isExcused).map(({ message }) => message), ...tools.flatMap(({ notes }) => notes)]),
    ],
    data,
  };
}
