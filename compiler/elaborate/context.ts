import type { Limits } from '../source/limits.js';
import { Catalog } from './finish/catalog.js';
import type { Connection } from './hardware/guards.js';
import type { SeqBlock } from './hardware/seq.js';
import { Site } from './hardware/site.js';
import { Captures } from './interpreter/captures.js';
import { callMethod, callValue } from './interpreter/dispatch.js';
import type { Target } from './interpreter/entries.js';
import { evaluate, evaluateBody } from './interpreter/evaluate.js';
import { instantiate } from './interpreter/instances.js';
import { callBlock } from './interpreter/invoke.js';
import type { Loader } from './loader.js';
import type { Observer } from './observer.js';
import { Budget } from './reporting/budget.js';
import { Reporter } from './reporting/reporter.js';
import { Keys } from './values/keys.js';
import type { Definition } from './values/value.js';

/** The parts of one elaboration. Only the top floor sees them all; a function below it takes the part that it needs. */
export class Context {
  readonly reporter: Reporter;
  readonly budget: Budget;
  readonly site: Site;
  readonly catalog = new Catalog();
  readonly keys: Keys;
  readonly captures: Captures;
  /** Strings that became symbols as a record's keys, and symbols that became strings by a change of case. */
  readonly respelled = new Set<string>();
  /** The parent of each module that has one, by the key of its definition. */
  readonly parents = new Map<string, Definition>();
  /** The connections that `+=` and its kin have made, each with the `seq` block that it is in. */
  readonly updates = new WeakMap<Connection, SeqBlock | undefined>();
  /** Set while a def's loop is unrolled inside a program. */
  isUnrolling = false;
  /** Set while the left side of a `:=` is evaluated. */
  target?: Target = undefined;

  // The ways back into the interpreter. Statements and built-ins recurse through these, and so need not import it.
  readonly evaluate = evaluate.bind(undefined, this);
  readonly evaluateBody = evaluateBody.bind(undefined, this);
  readonly callBlock = callBlock.bind(undefined, this);
  readonly callMethod = callMethod.bind(undefined, this);
  readonly callValue = callValue.bind(undefined, this);
  readonly instantiate = instantiate.bind(undefined, this);

  constructor(
    readonly loader: Loader,
    limits: Limits,
    public onDebug?: (line: string) => void,
    readonly observer?: Observer,
  ) {
    this.reporter = new Reporter(loader);
    this.budget = new Budget(this.reporter, limits);
    this.site = new Site(this.reporter, this.budget);
    this.keys = new Keys(this.budget);
    this.captures = new Captures(this.budget);
  }
}
