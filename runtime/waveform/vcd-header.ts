import { getOrAdd } from '../../compiler/source/maps.js';
import type { ObservedSignal } from '../simulator/observer.js';

interface VcdScope {
  readonly kind: 'module' | 'begin';
  readonly variables: string[];
  readonly scopes: Map<string, VcdScope>;
}

/** A short code of printable characters for each number. None starts with `$`, which would look like a keyword. */
export function codeOf(number: number): string {
  let code = '';
  for (let rest = number + 1; rest > 0; rest = Math.floor((rest - 1) / 90))
    code += String.fromCharCode(37 + ((rest - 1) % 90));
  return code;
}

/** The number whose code is in these bytes. */
export function numberOf(bytes: Uint8Array, start: number, end: number): number {
  let number = 0;
  for (let at = end - 1; at >= start; at--) number = number * 90 + bytes[at] - 36;
  return number - 1;
}

/** Instances, bundles and vectors are scopes. A signal with an entry in `textCodes` also shows as text. */
export function vcdHeader(signals: readonly ObservedSignal[], textCodes: ReadonlyMap<ObservedSignal, string>): string {
  const root: VcdScope = { kind: 'module', variables: [], scopes: new Map() };
  for (const observed of signals) {
    const { instance, signal, net } = observed;
    const names = namesOf(signal.path ?? [signal.name]);
    const leaf = names.pop()!;
    let scope = root;
    [...instance, ...names].forEach((name, depth) => {
      const kind = depth < instance.length ? 'module' : 'begin';
      scope = getOrAdd(scope.scopes, name, () => ({ kind, variables: [], scopes: new Map() }));
    });
    const range = signal.width > 1 ? ` [${signal.width - 1}:0]` : '';
    scope.variables.push(
      `$var ${signal.kind === 'register' ? 'reg' : 'wire'} ${signal.width} ${codeOf(net)} ${leaf}${range} $end`,
    );
    if (textCodes.has(observed)) scope.variables.push(`$var string 1 ${textCodes.get(observed)} ${leaf}:name $end`);
  }
  const lines = ['$version hdlc $end', '$timescale 1ps $end'];
  const visit = (name: string, { kind, variables, scopes }: VcdScope): void => {
    lines.push(`$scope ${kind} ${name} $end`);
    for (const variable of variables) lines.push(variable);
    for (const [inner, scope] of scopes) visit(inner, scope);
    lines.push('$upscope $end');
  };
  visit('top', root);
  return `${lines.join('\n')}\n$enddefinitions $end\n`;
}

/** An element is named after its vector: `lanes`, `lanes[0]`, `valid`. */
function namesOf(path: readonly (string | number)[]): string[] {
  let name = '';
  return path.map((part) => {
    name = typeof part === 'number' ? `${name}[${part}]` : asToken(part);
    return name;
  });
}

export function asToken(text: string): string {
  return text.replace(/[^A-Za-z0-9_]+/g, '_') || '_';
}
