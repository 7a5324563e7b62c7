import { appendTo } from '../../source/maps.js';
import type { Naming } from './nets.js';

type Part = { readonly naming?: Naming };

interface Pass {
  readonly loop: object;
  readonly index: number;
}

/** In which pass of which compile-time loops each part of a module was made. */
export class LoopPasses {
  private readonly counts = new WeakMap<object, number>();
  /** A block that only ever runs once, as a `domain`'s does, is no loop. */
  private readonly repeated = new Set<object>();
  /** Names, and the nets and instances that had them, each with a pass. Most modules never ask, so they wait here. */
  private readonly noted: { readonly part: object; readonly root?: object; readonly pass: Pass }[] = [];
  /** The passes of each of those, innermost first. */
  private readonly made = new Map<object, Pass[]>();

  constructor(
    private readonly nets: readonly Part[],
    private readonly instances: readonly Part[],
  ) {}

  /** Runs the next pass. `loop` is the loop's text, and `run` is one object for all the passes of one run of it. */
  pass<T>(loop: object, run: object, body: () => T): T {
    const index = this.counts.get(run) ?? 0;
    this.counts.set(run, index + 1);
    if (index === 1) this.repeated.add(loop);
    const nets = this.nets.length;
    const instances = this.instances.length;
    try {
      return body();
    } finally {
      const pass = { loop, index };
      for (const part of this.nets.slice(nets))
        if (part.naming) this.noted.push({ part, root: part.naming.root, pass });
      for (const part of this.instances.slice(instances)) this.noted.push({ part, root: part.naming?.root, pass });
    }
  }

  /** `_1_2`, for a part or a name's root from the second pass of one loop and the third of another inside it. */
  suffixOf(part: object): string {
    for (const { part, root, pass } of this.noted.splice(0)) {
      appendTo(this.made, part, pass);
      if (root && this.made.get(root)?.at(-1) !== pass) appendTo(this.made, root, pass);
    }
    const passes = this.made.get(part)?.filter(({ loop }) => this.repeated.has(loop)) ?? [];
    return passes
      .reverse()
      .map(({ index }) => `_${index}`)
      .join('');
  }
}
