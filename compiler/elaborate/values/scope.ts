import type { Span } from '../../source/span.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import type { Field } from './types.js';
import type { Aggregate, Callback, Exit, InstanceValue, Value } from './value.js';

export interface Binding {
  /** Missing when the statement that should have set it failed. */
  value: Value | undefined;
  /** A signal is declared, and an item is a def, module or type; neither can be rebound. */
  readonly role: 'variable' | 'signal' | 'item';
  readonly span: Span;
  /** `Site.region` where it was defined. */
  readonly region: number;
  /** `Captures.clock` when it was defined. */
  readonly born: number;
  /** It came from a parent module, so a child may define it again. */
  readonly inherited?: boolean;
  /** It came out of a `domain` or `seq` block: it can be read, but a new definition just hides it. */
  readonly leaked?: boolean;
  /** `=` gave it a value, so `+=` gives it another. A parameter instead stands for the signal that it was given. */
  namesValue?: boolean;
  /** A `+=` that drove the signal behind this parameter, where it might have been meant to rebind the name. */
  drivenBy?: Span;
  /** Where a second package defines the name, which then means neither. */
  readonly rival?: Span;
}

/** A name that a `domain` or `seq` block defined while another of that name was visible. */
export interface Clash {
  readonly meant: Span;
  readonly hidden: Span;
  /** Whether a call could mean either. */
  readonly isCallable: boolean;
}

/** One call of a def or proc. */
export interface Activation extends Exit {
  readonly block?: Callback;
  /** In a proc, makes the step that returns. */
  readonly returns?: (value: Value, span: Span) => void;
}

/** What `next` and `break` leave. A run-time loop has its depth in the program instead. */
export type LoopTarget = { readonly next: Exit; readonly break: Exit } | { readonly depth: number };

export interface ScopeOptions {
  /** `=` inside does not reach the names outside, as in a def or a module. */
  readonly boundary?: boolean;
  /** New variables go to the parent, as in the body of a compile-time loop. */
  readonly leaks?: boolean;
  readonly activation?: Activation;
  readonly loop?: LoopTarget;
  /** `self` in a method of a bundle or channel. */
  readonly receiver?: Aggregate | InstanceValue;
  /** The module whose body this is. */
  readonly module?: ModuleBuilder;
  /** Collects the fields of the bundle whose body this is. */
  readonly fields?: Field[];
}

export class Scope {
  readonly bindings = new Map<string, Binding>();
  clashes?: Map<string, Clash>;
  /** In the body of a parent module, the defs that its child replaces. */
  overridden?: ReadonlySet<string>;
  /** The body of this module's parent, while that runs: it may call the defs here, which need its names. */
  base?: Scope;
  readonly activation?: Activation;
  readonly loop?: LoopTarget;

  constructor(
    readonly parent?: Scope,
    readonly options: ScopeOptions = {},
  ) {
    const outer = options.boundary ? undefined : parent;
    this.activation = options.activation ?? outer?.activation;
    this.loop = options.loop ?? outer?.loop;
  }

  /** Where a new variable goes. */
  get home(): Scope {
    return this.options.leaks ? this.parent!.home : this;
  }

  /** The nearest value of an option. */
  nearest<K extends keyof ScopeOptions>(option: K): ScopeOptions[K] {
    return this.options[option] ?? this.parent?.nearest(option);
  }

  /** A name of this level, or one that it inherits. */
  own(name: string): Binding | undefined {
    return this.bindings.get(name) ?? this.base?.own(name);
  }

  sees(name: string): boolean {
    return this.bindings.has(name) || !!this.parent?.sees(name);
  }

  visibleNames(): string[] {
    return [...this.bindings.keys(), ...(this.parent?.visibleNames() ?? [])];
  }
}

export interface Found {
  readonly value: Value;
  readonly span?: Span;
  readonly clash?: Clash;
  readonly drivenBy?: Span;
}
