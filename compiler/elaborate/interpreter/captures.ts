/**
 * A module, bundle or proc is built once for its arguments, and again once a variable that it read has changed. The
 * reads are noted as it is built, so it does not matter through what block, def, default or instance they came.
 */

import type { Budget } from '../reporting/budget.js';
import type { Binding, Scope } from '../values/scope.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { contentsOf, isContainer, originalOf } from '../values/views.js';
import type { Container } from '../values/views.js';

interface Read {
  readonly name: string;
  /** Where the search for the name began. A nearer variable may hide the one that it found. */
  readonly scope: Scope;
  readonly value: Value | undefined;
  /** The lists and records in the value, and how often each had been changed. */
  readonly containers: ReadonlyMap<Container, number>;
}

export interface Build {
  /** Differs from that of every other build. */
  readonly key: string;
  /** The variables from `start` up to `end` are its own. */
  readonly start: number;
  end: number;
  readonly reads: Map<Binding, Read>;
}

export class Captures {
  /** Grows at the start and the end of each build. A `Binding` notes it, as its age. */
  clock = 0;
  private current?: Build;
  private readonly latest = new Map<string, Build>();

  constructor(private readonly budget: Budget) {}

  /** The build for these arguments, which is a new one if the last is out of date. */
  buildFor(key: string): Build {
    const last = this.latest.get(key);
    if (last && this.isCurrent(last)) {
      this.inherit(last);
      return last;
    }
    const start = ++this.clock;
    const build = { key: `${key}#${start}`, start, end: Infinity, reads: new Map() };
    this.latest.set(key, build);
    return build;
  }

  /** Runs the body. Given a block, it may count its calls in a list; a list that it changes otherwise is only a log. */
  record<T>(build: Build, args: Iterable<Value>, run: () => T): T {
    const outer = this.current;
    this.current = build;
    try {
      return run();
    } finally {
      this.current = outer;
      build.end = ++this.clock;
      this.inherit(build);
      if (!holdsBlock(args)) forgetOwnChanges(build);
    }
  }

  noteRead(binding: Binding, name: string, scope: Scope): void {
    if (!this.isNews(binding)) return;
    const containers = new Map<Container, number>();
    this.current!.reads.set(binding, { name, scope, value: binding.value, containers });
    const pending = [binding.value];
    for (const value of pending) {
      if (!isContainer(value) || containers.has(originalOf(value))) continue;
      containers.set(originalOf(value), changesOf(value));
      const contents = contentsOf(value);
      this.budget.work(contents.length / 16);
      for (const item of contents) if (typeof item === 'object') pending.push(item);
    }
  }

  private isNews(binding: Binding): boolean {
    const { current } = this;
    return !!current && binding.role === 'variable' && binding.born < current.start && !current.reads.has(binding);
  }

  /** What an inner build depends on, the one around it does too. */
  private inherit({ reads }: Build): void {
    for (const [binding, read] of reads) if (this.isNews(binding)) this.current!.reads.set(binding, read);
  }

  private isCurrent({ reads, end }: Build): boolean {
    for (const [binding, { name, scope, value, containers }] of reads) {
      this.budget.work((1 + containers.size) / 16);
      if (binding.value !== value) return false;
      for (const [container, seen] of containers) if (changesOf(container) !== seen) return false;
      for (let level: Scope | undefined = scope; level && level.own(name) !== binding; level = level.parent)
        if ((level.own(name)?.born ?? -1) >= end) return false;
    }
    return true;
  }
}

function forgetOwnChanges({ reads }: Build): void {
  for (const [binding, read] of reads) {
    const unchanged = [...read.containers].filter(([container, seen]) => changesOf(container) === seen);
    if (unchanged.length < read.containers.size) reads.set(binding, { ...read, containers: new Map(unchanged) });
  }
}

function changesOf(container: Container): number {
  return originalOf(container).changes ?? 0;
}

function holdsBlock(values: Iterable<Value>): boolean {
  return [...values].some((value) => {
    if (isContainer(value)) return holdsBlock(contentsOf(value));
    return is(value, 'definition') ? holdsBlock(value.parameters.values()) : is(value, 'block');
  });
}
