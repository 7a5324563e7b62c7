import { readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { printable } from '../../compiler/source/excerpt.js';
import { packagePath } from '../../runtime/files/package.js';
import { addFiles } from '../command/add-files.js';
import type { Session } from '../command/session.js';

const DESIGN = `# Blinks once a second on a 12 MHz clock.
module Blinker(half_period = 6_000_000)
  output reg led: Bool = false

  reg count: UInt(clog2(half_period)) = 0
  count := count + 1
  if count == half_period - 1
    count := 0
    led := !led
  end
end
`;

const TEST = `require "blinker"

test "toggles every third cycle" do
  dut = Blinker(3).new
  step 2
  expect !dut.led
  step
  expect dut.led
  step 3
  expect !dut.led
end
`;

const WORKFLOW = `name: CI
on: [push, pull_request]
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm install
      - run: npx hdlc --fmt --check .
      - run: npm test
      - run: npm run build
`;

const SCRIPTS = {
  test: 'hdlc --test --formal .',
  waves: 'hdlc --sim .',
  coverage: 'hdlc --coverage .',
  build: 'hdlc --verilog blinker.hdl',
};

const MAX_NAME_LENGTH = 214;

/** `--new`. */
export async function startProject(session: Session): Promise<void> {
  const { options, report } = session;
  const folder = resolve(options.out);
  const hdlc = ownSource(folder);
  const manifest = { name: packageName(folder), version: '0.1.0', scripts: SCRIPTS, devDependencies: { hdlc } };
  const kept = await addFiles(session, [
    { path: 'blinker.hdl', text: DESIGN },
    { path: 'blinker_test.hdl', text: TEST },
    { path: 'package.json', text: `${JSON.stringify(manifest, null, 2)}\n` },
    { path: '.gitignore', text: 'node_modules/\nout/\n' },
    { path: '.github/workflows/ci.yml', text: WORKFLOW },
  ]);
  report.note(`started a project in ${printable(options.out)}`);
  if (kept.length > 0) report.note(`kept what was already there: ${kept.join(', ')}`);
  if (kept.includes('package.json')) {
    report.note(
      `the workflow needs these in its "scripts": ${JSON.stringify({ test: SCRIPTS.test, build: SCRIPTS.build })}`,
    );
    return;
  }
  if (hdlc.startsWith('file:'))
    report.note('package.json takes hdlc from this machine; for CI, give it a git URL instead');
  report.note('in that folder, run `npm install`, then `npm test`');
}

/** npm takes only lower-case letters, digits and a few marks. */
function packageName(folder: string): string {
  const dashed = basename(folder)
    .toLowerCase()
    .replace(/[^a-z0-9]+/g, '-');
  return dashed.slice(0, MAX_NAME_LENGTH).replace(/^-|-$/g, '') || 'design';
}

/** Where this copy of hdlc came from, as a dependency of a project in `folder`. A bare name might fetch another's package. */
function ownSource(folder: string): string {
  const own = packagePath();
  const owner = dirname(dirname(own));
  const source = (basename(dirname(own)) === 'node_modules' && declaredSource(owner)) || `file:${own}`;
  if (!source.startsWith('file:')) return source;
  const path = relative(folder, resolve(owner, source.slice('file:'.length)));
  return `file:${path.split(sep).join('/')}`;
}

function declaredSource(project: string): string | undefined {
  try {
    const { dependencies, devDependencies } = JSON.parse(readFileSync(join(project, 'package.json'), 'utf8'));
    const source: unknown = devDependencies?.hdlc ?? dependencies?.hdlc;
    return typeof source === 'string' ? source : undefined;
  } catch {
    return undefined;
  }
}
