import type { Design, Module, Signal } from '../../ir/design.js';
import { argumentsOf } from '../../ir/expression.js';
import type { Expr } from '../../ir/expression.js';
import { portsOf } from '../../ir/module.js';
import type { NameSupply } from '../../ir/names.js';
import { nameFor } from '../../lower/name-signals.js';

/** Gives each name one of the target's. Those that can stay as they are go first, so a changed name never displaces one. */
export function assignNames(
  wanted: readonly string[],
  supply: NameSupply,
  legalise: (name: string) => string = (name) => name,
  names = new Map<string, string>(),
): Map<string, string> {
  const changed: string[] = [];
  for (const name of wanted) {
    if (legalise(name) === name && supply.take(name)) names.set(name, name);
    else changed.push(name);
  }
  for (const name of changed) if (!names.has(name)) names.set(name, supply.claim(legalise(name)));
  return names;
}

/** The modules that are printed. The top is first, so that it keeps its name in a clash. */
export function modulesByRank({ top, modules }: Design): string[] {
  const own = modules.filter(({ external }) => !external).map(({ name }) => name);
  return own.sort((a, b) => Number(b === top) - Number(a === top));
}

/** The names of the ports, plain ones before flattened ones. */
export function portsByRank(module: Module): string[] {
  const rank = (signal: Signal): number => ((signal.path?.length ?? 1) > 1 ? 1 : 0);
  return portsOf(module)
    .sort((a, b) => rank(a) - rank(b))
    .map(({ name }) => name);
}

export function innerNames(module: Module): string[] {
  return [...module.signals.filter(({ port }) => !port), ...module.memories, ...module.instances].map(
    ({ name }) => name,
  );
}

export function isSigned(signal: Signal): boolean {
  return signal.type?.kind === 'number' && signal.type.signed && signal.width > 1;
}

/** A name for an intermediate value. It has all the operands, so that it seldom needs a number that an edit could change. */
export function temporaryName(expr: Expr): string {
  const first = firstName(expr) ?? 'constant';
  let name = nameFor(expr, first);
  if (expr.op === 'read') name = `${first}_at_${nameFor(expr.args[0], undefined)}`;
  else if (expr.op === 'slice' && expr.args[0].op === 'ref') name = `${first}_bits_from_${expr.low}`;
  else if (name === first) name = `${first}_bits`;
  // The printers mark their own signals so.
  return name.replaceAll('$', '');
}

function firstName(expr: Expr): string | undefined {
  if (expr.op === 'ref') return expr.name;
  if (expr.op === 'read') return expr.memory;
  for (const argument of expr.op === 'mux' ? [expr.args[1], expr.args[2], expr.args[0]] : argumentsOf(expr)) {
    const name = firstName(argument);
    if (name) return name;
  }
  return undefined;
}

/** The last part of a path, safe in a comment or a file list. Outputs must not depend on where the source lies. */
export function baseName(path: string): string {
  return path.replace(/^.*[\\/]/s, '').replace(/[^\w.-]/g, '_');
}
