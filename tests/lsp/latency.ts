// Times edits of a 1,000-line design: npx tsx tests/lsp/latency.ts
import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { sourcesIn } from '../syntax/corpus.js';
import { Editor } from './editor.js';

const EDITS = 30;

// Copies of the core conformance cases, tests included, each with names of its own.
const unit = sourcesIn('tests/conformance/core')
  .map(({ text }) => text)
  .join('\n');
const defined = [...unit.matchAll(/^(?:module|bundle|enum|def) (\w+)/gm)].map((found) => found[1]);
const copy = (number: number) =>
  unit
    .replace(new RegExp(`\\b(${defined.join('|')})\\b`, 'g'), `$1_${number}`)
    .replaceAll('test "', `test "${number} `);
let text = '';
for (let number = 0; text.split('\n').length < 1000; number++) text += copy(number);
text = text.slice(0, text.indexOf('\nend\n', text.split('\n', 1000).join('\n').length) + '\nend\n'.length);

const editor = new Editor(tmpdir());
await editor.start();

/** Of all the server's threads. Unlike the wait, it hardly depends on what else the machine is doing. Linux only. */
function processorMs() {
  const fields = readFileSync(`/proc/${editor.process.pid}/stat`, 'utf8').split(') ')[1].split(' ');
  return (Number(fields[11]) + Number(fields[12])) * 10;
}

async function time(name: string, count: number, action: (round: number) => Promise<unknown>) {
  const [waits, costs]: number[][] = [[], []];
  for (let round = 0; round < count; round++) {
    const [start, used] = [performance.now(), processorMs()];
    await action(round);
    waits.push(Math.round(performance.now() - start));
    costs.push(processorMs() - used);
  }
  const summary = (times: number[]) => `median ${times.sort((a, b) => a - b)[count >> 1]} ms, most ${times.at(-1)} ms`;
  console.log(`${name}: wait ${summary(waits)}; processor time ${summary(costs)}`);
}

async function edit(addition: string, wantedErrors: number) {
  const errors = (await editor.write('big.hdl', text + addition)).filter(({ severity }) => severity === 1);
  if (errors.length !== wantedErrors) throw new Error(`unexpected diagnostics: ${JSON.stringify(errors)}`);
}

console.log(`${text.split('\n').length} lines`);
await time('opening', 1, () => edit('', 0));
await time('an edit, until its diagnostics', EDITS, (round) => edit(`n = ${round}\n`, 0));
await time('an edit with a syntax error', EDITS, (round) => edit(`n = * ${round}\n`, 1));
await time('an edit, until completion after a dot', EDITS, () =>
  editor.ask('completion', `${text}State_0.‸`, 'big.hdl'),
);
await editor.stop();
