import { createHash, randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { copyFile, readdir, rename, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makeFolder } from '../files/make-folder.js';
import type { BuiltBench, PlacedBench, Replay, ToolWorkspace } from './replay.js';
import { TICK_MACRO, VERILOG_BENCH, fileListOf } from './verilog-bench.js';

const COMPILER = 'g++';

/** More models in one translation unit would cost more memory than they save time. */
const MAX_MODELS_IN_PROGRAM = 64;

/** Verilator's own function for `$write` stops at a zero byte, and loses the rest of the line. */
const RUNTIME_SOURCE = `#include "verilated_config.h"
#if VERILATOR_VERSION_INTEGER < 5018000
#define VL_WRITEF VL_WRITEF_TO_ZERO
#endif
#include "verilated.cpp"
#include "verilated_threads.cpp"
#ifdef VL_WRITEF
#undef VL_WRITEF
void VL_WRITEF(const char* format, ...) {
  std::string text;
  va_list values;
  va_start(values, format);
  _vl_vsformat(text, format, values);
  va_end(values);
  fwrite(text.data(), 1, text.size(), stdout);
}
#endif
`;

interface Model {
  readonly name: string;
  readonly bench: PlacedBench;
}

interface Runtime {
  readonly flags: readonly string[];
  readonly object: string;
}

/** The C++ compiler is the cost. So many benches share one unoptimised translation unit, and the runtime is cached. */
export const VERILATOR: Replay = {
  target: 'verilog',
  needs: [
    { program: 'verilator', package: 'verilator' },
    { program: COMPILER, package: 'g++' },
  ],
  // It drops those that it knows while compiling.
  losesZeroBytes: true,
  async build(benches, workspace) {
    const keys = benches.map(({ files }) => digest(JSON.stringify(files)));
    const models = new Map(benches.map((bench, index) => [keys[index], { name: `V${keys[index]}`, bench }]));
    const built = new Map<string, BuiltBench>();
    const accepted: Model[] = [];
    const [runtime] = await Promise.all([
      buildRuntime(workspace),
      ...[...models.values()].map(async (model) => {
        const failure = await verilate(model, workspace);
        if (failure) built.set(model.name, { failure });
        else accepted.push(model);
      }),
    ]);
    if ('failure' in runtime) return benches.map(() => runtime);
    const count = Math.ceil(accepted.length / MAX_MODELS_IN_PROGRAM);
    const batches = Array.from({ length: count }, (_, batch) =>
      accepted.filter((_model, index) => index % count === batch),
    );
    await Promise.all(batches.map((batch) => link(batch, runtime, workspace, built)));
    return keys.map((key) => built.get(models.get(key)!.name)!);
  },
};

function digest(text: string): string {
  return createHash('sha256').update(text).digest('hex').slice(0, 16);
}

async function verilate({ name, bench }: Model, { programs, folder }: ToolWorkspace): Promise<string | undefined> {
  const args = ['--cc', '-Wno-fatal', '-Wno-lint', '-Wno-style', `-D${TICK_MACRO}`, '--top-module', VERILOG_BENCH];
  // Scrambled, no name in the design can be a macro of C, such as `EOF`.
  args.push('--protect-ids', '--protect-key', name);
  args.push('--prefix', name, '--Mdir', join(folder, name), '--no-timing', '-f', fileListOf(bench));
  return (await programs.run({ program: 'verilator', args }, bench.folder)).failure;
}

async function link(
  models: readonly Model[],
  runtime: Runtime,
  workspace: ToolWorkspace,
  built: Map<string, BuiltBench>,
): Promise<void> {
  const { programs, folder } = workspace;
  const program = join(folder, `run_${models[0].name}_${models.length}`);
  await writeFile(`${program}.cpp`, await mainSource(models, folder));
  const args = [...runtime.flags, `${program}.cpp`, runtime.object, '-pthread', '-o', program];
  const { failure } = await programs.run({ program: COMPILER, args }, folder);
  if (failure && models.length > 1) {
    // One bad model must not fail the others.
    const half = models.length >> 1;
    await Promise.all([models.slice(0, half), models.slice(half)].map((part) => link(part, runtime, workspace, built)));
  } else for (const { name } of models) built.set(name, failure ? { failure } : { program, args: [name] });
}

async function mainSource(models: readonly Model[], folder: string): Promise<string> {
  const includes: string[] = [];
  for (const { name } of models) {
    const files = (await readdir(join(folder, name))).filter((file) => file.endsWith('.cpp')).sort();
    for (const file of files) includes.push(`#include "${name}/${file}"`);
  }
  return `${includes.join('\n')}

template <class Model> static int replay() {
  Model* model = new Model;
  for (model->tick = 0; !Verilated::gotFinish(); model->tick ^= 1) model->eval();
  return 0;
}

int main(int, char** argv) {
${models.map(({ name }) => `  if (!strcmp(argv[1], "${name}")) return replay<${name}>();`).join('\n')}
  return 2;
}
`;
}

async function buildRuntime({ programs, folder, cache }: ToolWorkspace): Promise<Runtime | { failure: string }> {
  const answers = await Promise.all([
    programs.run({ program: 'verilator', args: ['--getenv', 'VERILATOR_ROOT'] }, folder),
    programs.run({ program: 'verilator', args: ['--version'] }, folder),
    programs.run({ program: COMPILER, args: ['-dumpfullversion', '-dumpmachine'] }, folder),
  ]);
  const problem = answers.find(({ failure }) => failure)?.failure;
  if (problem) return { failure: problem };
  const include = join(answers[0].output.trim(), 'include');
  const flags = ['-O0', '-w', `-I${include}`, `-I${join(include, 'vltstd')}`];
  const name = `verilator-${digest(JSON.stringify([RUNTIME_SOURCE, flags, answers, process.arch]))}.o`;
  if (cache && existsSync(join(cache, name))) return { flags, object: join(cache, name) };

  const object = join(folder, name);
  await writeFile(join(folder, 'runtime.cpp'), RUNTIME_SOURCE);
  const { failure } = await programs.run(
    { program: COMPILER, args: [...flags, '-c', 'runtime.cpp', '-o', object] },
    folder,
  );
  if (failure) return { failure };
  // A cache that cannot be written only costs time.
  if (cache) await keep(object, cache, name).catch(() => {});
  return { flags, object };
}

/** Another run may be reading the cache, so the file appears there whole. */
async function keep(file: string, cache: string, name: string): Promise<void> {
  const partial = join(cache, `${name}.${randomUUID()}`);
  makeFolder(cache);
  await copyFile(file, partial);
  await rename(partial, join(cache, name));
}
