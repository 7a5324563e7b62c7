import { spellPath } from '../../compiler/ir/names.js';
import type { Signal } from '../../compiler/ir/design.js';
import { isNamed } from '../simulator/observer.js';

/** An observer's `wants` for the named signals at or under a scope: an instance (`dut.core`), a bundle or one signal. */
export function inScope(scope = ''): (instance: readonly string[], signal: Signal) => boolean {
  return (instance, signal) => {
    if (!isNamed(signal)) return false;
    if (scope === '') return true;
    const name = [...instance, spellPath(signal.path ?? [signal.name])].join('.');
    return name.startsWith(scope) && ['', '.', '['].includes(name.charAt(scope.length));
  };
}
