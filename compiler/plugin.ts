import type { Compilation } from './compilation.js';
import type { Design, Module } from './ir/design.js';
import { byName, namesUsedBy, topOf } from './ir/module.js';
import { spellPath } from './ir/names.js';
import { validateDesign } from './ir/validate.js';
import { DesignError, errorAt } from './source/diagnostic.js';

/** A user's pass over the low IR. It returns a new design, and leaves the one that it is given alone. */
export type Plugin = (design: Design, context: PluginContext) => Design | Promise<Design>;

export interface PluginContext {
  /** In a `test` or `proof`, the top is a harness that hdlc made around the user's instances. */
  readonly purpose: 'output' | 'test' | 'proof';
}

/**
 * Runs a plug-in on the design and on every test and proof, so that what is tested is what is written out.
 * It rejects with a `DesignError` if the plug-in throws or gives an invalid design.
 */
export async function applyPlugin(
  compilation: Compilation,
  plugin: Plugin,
  name = plugin.name || 'anonymous',
): Promise<Compilation> {
  const run = async (before: Design, purpose: PluginContext['purpose'], used: Iterable<string>): Promise<Design> => {
    let after: Design;
    try {
      after = await plugin(freeze(before), { purpose });
    } catch (error) {
      const hint = isFrozenFault(error) ? 'the design is read-only: return a changed copy' : undefined;
      const reason = error instanceof Error ? error.message : String(error);
      throw new DesignError(errorAt(undefined, 'raised', `the plug-in \`${name}\` failed: ${reason}`, { hint }));
    }
    const fault = faultOf(after) ?? lostSignal(topOf(before), topOf(after), used);
    if (fault) throw new DesignError(errorAt(undefined, 'invalid-ir', `the plug-in \`${name}\` ${fault}`));
    return after;
  };
  const design = compilation.design && (await run(compilation.design, 'output', []));
  const [tests, proofs] = [[...compilation.tests], [...compilation.proofs]];
  for (const [position, test] of tests.entries()) {
    const used = [...namesUsedBy(test.program), ...test.clocks.map(({ signal }) => signal), test.reset];
    tests[position] = { ...test, design: await run(test.design, 'test', used) };
  }
  for (const [position, proof] of proofs.entries()) {
    proofs[position] = { ...proof, design: await run(proof.design, 'proof', [proof.clock, proof.reset]) };
  }
  return { ...compilation, design, tests, proofs };
}

function faultOf(design: unknown): string | undefined {
  if (design === undefined) return 'returned nothing; it must return a design';
  const problems = validateDesign(design).map(({ path, message }) => `${spellPath(['design', ...path])}: ${message}`);
  return problems.length > 0 ? `returned an invalid design:\n${problems.join('\n')}` : undefined;
}

/** A test's program is not part of its design, so the validator cannot know what it needs. */
function lostSignal(before: Module, after: Module, used: Iterable<string>): string | undefined {
  const shapes = ({ signals, memories }: Module): Map<string, { shape: string }> =>
    byName([
      ...signals.map(({ name, width, port }) => ({ name, shape: `${width} ${port}` })),
      ...memories.map(({ name, width, depth }) => ({ name, shape: `${width} ${depth}` })),
    ]);
  const [old, now] = [shapes(before), shapes(after)];
  const lost = [...used].find((name) => old.has(name) && old.get(name)!.shape !== now.get(name)?.shape);
  return lost && `removed or changed \`${lost}\` in a harness, which needs it`;
}

/** Designs share their modules, so a change made in place would reach the others and be made again for each. */
function freeze<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null || Object.isFrozen(value)) return value;
  for (const part of Object.values(Object.freeze(value))) freeze(part);
  return value;
}

function isFrozenFault(error: unknown): boolean {
  return error instanceof TypeError && /read only|not extensible|Cannot delete/.test(error.message);
}
