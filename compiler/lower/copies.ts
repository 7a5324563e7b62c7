import type { Module } from '../ir/design.js';
import { byName, isTemporary, renameUses } from '../ir/module.js';
import { combinationalBody, controlsIn, withCombinationalBody } from '../ir/process.js';
import type { Statement } from '../ir/statement.js';
import { forEachStep } from '../ir/traverse.js';
import type { PassContext } from './pass-context.js';
import { fixedNames } from './temporaries.js';

/**
 * Merges two signals when one only copies the other and one is a temporary. So an instance drives a named wire
 * directly, a shared value takes the name that the source gave it, and a clock needs no alias.
 */
export function mergeCopies(module: Module, context: PassContext): Module {
  const body = combinationalBody(module);
  const copies = body.filter((statement) => statement.kind === 'assign' && statement.value.op === 'ref');
  if (copies.length === 0 || !module.signals.some(isTemporary)) return module;

  const signals = byName(module.signals);
  const fixed = fixedNames(module, context);
  const cutByProofs = fixedNames(module, { ...context, pinned: context.overridden });
  const controls = controlsIn(module);
  const writes = new Map<string, number>();
  forEachStep(body, (statement) => {
    if (statement.kind === 'assign') writes.set(statement.target, (writes.get(statement.target) ?? 0) + 1);
  });
  const isFree = (name: string): boolean => isTemporary(signals.get(name)!) && !fixed.has(name);

  const renamed = new Map<string, string>();
  const resolve = (name: string): string => {
    let final = name;
    while (renamed.has(final)) final = renamed.get(final)!;
    if (final !== name) renamed.set(name, final);
    return final;
  };
  const merged = new Set<Statement>();
  for (const copy of copies) {
    if (copy.kind !== 'assign' || copy.value.op !== 'ref' || copy.low !== 0 || writes.get(copy.target) !== 1) continue;
    const [target, source] = [resolve(copy.target), resolve(copy.value.name)];
    if (signals.get(target)!.width !== copy.value.width || cutByProofs.has(target)) continue;
    if (isFree(source)) renamed.set(source, target);
    else if (isFree(target) && controls.has(target) && signals.get(source)!.kind !== 'pin') renamed.set(target, source);
    else continue;
    merged.add(copy);
  }
  if (merged.size === 0) return module;
  const remaining = { ...module, signals: module.signals.filter(({ name }) => !renamed.has(name)) };
  return renameUses(
    withCombinationalBody(
      remaining,
      body.filter((statement) => !merged.has(statement)),
    ),
    resolve,
  );
}
