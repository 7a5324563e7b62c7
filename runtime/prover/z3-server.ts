/**
 * Makes the `z3-solver` package a program that speaks SMT-LIB on its standard streams, like an installed solver. A
 * process of its own can be stopped in the middle of a query. Its argument is the package's path.
 */
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';

interface Emscripten {
  readonly HEAPU8: Uint8Array;
  _malloc(size: number): number;
  _free(pointer: number): void;
  readonly _async_Z3_eval_smtlib2_string: unknown;
  async_call(call: unknown, context: unknown, text: number): Promise<string>;
}

async function serve(packagePath: string): Promise<void> {
  const { init } = createRequire(packagePath)(packagePath) as typeof import('z3-solver');
  const { Z3, em } = await init();
  const z3: Emscripten = em;
  const context = Z3.mk_context(Z3.mk_config());
  // Nothing is left running when the prover is killed.
  process.stdin.on('end', () => process.kill(process.pid, 'SIGKILL'));
  let commands = '';
  for await (const line of createInterface({ input: process.stdin })) {
    commands += `${line}\n`;
    if (!line.startsWith('(echo ')) continue;
    // The package's own wrapper puts the text on the stack, where a long one does not fit.
    const bytes = Buffer.from(`${commands}\0`);
    const pointer = z3._malloc(bytes.length) >>> 0;
    z3.HEAPU8.set(bytes, pointer);
    process.stdout.write(await z3.async_call(z3._async_Z3_eval_smtlib2_string, context, pointer));
    z3._free(pointer);
    commands = '';
  }
}

void serve(process.argv[process.argv.length - 1]);
