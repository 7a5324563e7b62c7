import type { Binding } from './values/scope.js';
import { Scope } from './values/scope.js';

/**
 * The top-level names of the user's files, or of one package. A package never sees the user's names, so it means the
 * same in every project.
 */
export class Globals {
  /** What the packages that it requires define. Its own names hide these, and these hide the library's. */
  private readonly required: Scope;
  readonly scope: Scope;

  constructor(library: Scope) {
    this.required = new Scope(library, { boundary: true });
    this.scope = new Scope(this.required, { boundary: true });
  }

  /** Makes visible what another has defined so far. A name that two packages define is an error only where it is used. */
  take(other: Globals): void {
    if (other === this) return;
    for (const [name, binding] of other.scope.bindings) {
      const earlier = this.required.bindings.get(name);
      if (earlier?.rival || earlier === binding) continue;
      const taken: Binding = earlier ? { ...earlier, rival: binding.span } : binding;
      this.required.bindings.set(name, taken);
    }
  }
}
