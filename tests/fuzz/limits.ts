// Each runaway program at the default limits, in a process of its own: npx tsx tests/fuzz/limits.ts [PATTERN]
import { spawnSync } from 'node:child_process';
import { compile } from '../../compiler/compile.js';
import { ENDLESS_FILES, RUNAWAYS } from './runaways.js';

const [SECONDS, MEGABYTES] = [10, 2048];
const ALONE = '--alone';

function runAlone(name: string) {
  const [first] = compile('runaway.hdl', { text: RUNAWAYS[name], files: ENDLESS_FILES }).diagnostics;
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const [seconds, megabytes] = [(userCPUTime + systemCPUTime) / 1e6, Math.round(maxRSS / 1024)];
  console.log(`${seconds.toFixed(1)} s, ${megabytes} MB, line ${first?.span?.line}, ${first?.code}: ${first?.message}`);
  process.exitCode = first?.code === 'limit' && first.span && seconds <= SECONDS && megabytes <= MEGABYTES ? 0 : 1;
}

if (process.argv[2] === ALONE) runAlone(process.argv[3]);
else {
  for (const name of Object.keys(RUNAWAYS).filter((name) => new RegExp(process.argv[2] ?? '').test(name))) {
    const command = [process.execPath, ...process.execArgv, process.argv[1], ALONE, name];
    const { status, signal, stdout, stderr } = spawnSync(
      'sh',
      ['-c', `ulimit -t ${SECONDS + 2}; exec "$@"`, 'sh', ...command],
      { encoding: 'utf8' },
    );
    console.log(
      `${status === 0 ? 'ok  ' : 'FAIL'} ${name}: ${stdout.trim() || signal || /^\w*Error.*/m.exec(stderr)?.[0]}`,
    );
    if (status !== 0) process.exitCode = 1;
  }
}
