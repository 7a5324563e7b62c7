import { assign, namesIn, targetsOf } from '../ir/body.js';
import { constant } from '../ir/build.js';
import type { Module } from '../ir/design.js';
import type { Expr, Ref } from '../ir/expression.js';
import { mapProgramBodies, variablesOf } from '../ir/module.js';
import type { ControlStep, Program, Step, TestStep, Variable } from '../ir/program.js';
import { flatMapSteps, forEachStep, mapBodies, mapExprs, mapOwnExprs, ownExprs } from '../ir/traverse.js';
import { isCheap, isShallow, walkTree } from './cost.js';
import { MAX_INLINED_DEPTH } from './inline.js';
import type { Simplifier } from './simplify.js';
import { unknownZeroer } from './unknowns.js';
import { tidyStep, widthLookup } from './statements.js';
import { isWhole } from './temporaries.js';

/** Takes the program of a test or of a software sequencer to the low form. */
export function lowerProgram(raw: Program, module: Module, simplifier: Simplifier, optimise: boolean): Program {
  const program = simplifier.keepUnknowns ? raw : mapProgramExprs(raw, unknownZeroer());
  return optimise ? simplifyProgram(program, module, simplifier) : program;
}

function mapProgramExprs(program: Program, replace: (expr: Expr) => Expr): Program {
  return mapProgramBodies(program, (body) => mapExprs(body, replace));
}

/** A stand-in for a software program that can be built, and so checked, as hardware. */
export function withoutHostCalls(program: Program): Program {
  const widthOf = widthLookup(variablesOf(program));
  const zero = (name: string): Step => assign(name, constant(widthOf(name), 0));
  return mapProgramBodies(program, (body) =>
    flatMapSteps(body, (step) => (step.kind === 'host' ? step.results.map(zero) : step)),
  );
}

/** Rebuilds expressions from three-address form, where nothing changes between a temporary and its use. */
export function simplifyProgram(program: Program, module: Module, simplifier: Simplifier): Program {
  const inliner = new Inliner(program, simplifier);
  const bodies = [program, ...program.procedures].map(({ body }) => inliner.inline(body));
  const widthOf = widthLookup([...module.signals, ...variablesOf(program)]);
  const isNeeded = (name: string): boolean => inliner.isNeeded(name);
  const [body, ...procedureBodies] = bodies.map((steps) =>
    flatMapSteps(steps, (step) => {
      if (step.kind === 'assign' && !isNeeded(step.target)) return [];
      return step.kind === 'fork' ? { ...step, own: step.own.filter(isNeeded) } : tidyStep(step, widthOf);
    }),
  );
  const needed = (variables: readonly Variable[]): Variable[] => variables.filter(({ name }) => isNeeded(name));
  const procedures = program.procedures.map((procedure, index) => ({
    ...procedure,
    variables: needed(procedure.variables),
    body: procedureBodies[index],
  }));
  return { ...program, variables: needed(program.variables), body, procedures };
}

interface Definition {
  readonly value: Expr;
  readonly time: number;
}

class Inliner {
  /** For each temporary that is assigned once, how many reads of it remain. */
  private readonly reads = new Map<string, number>();
  private readonly variables: ReadonlySet<string>;
  /** The temporaries whose assignments are sure to have run. */
  private readonly definitions = new Map<string, Definition>();
  private readonly lastWrite = new Map<string, number>();
  /** Writing any signal may change any other. */
  private lastSignalWrite = 0;
  /** When anything at all could last have changed. */
  private lastBarrier = 0;
  private time = 0;

  constructor(
    program: Program,
    private readonly simplifier: Simplifier,
  ) {
    this.variables = new Set(variablesOf(program).map(({ name }) => name));
    const locals = program.procedures.flatMap(({ variables, parameterCount }) => variables.slice(parameterCount));
    const unassigned = new Map(
      [...program.variables, ...locals].filter(({ path }) => !path).map((item) => [item.name, item]),
    );
    const bodies = [program, ...program.procedures].map(({ body }) => body);
    for (const body of bodies) forEachStep(body, (step) => this.noteWrites(step, unassigned));
    const count = (expr: Expr): void => {
      if (expr.op === 'ref' && this.reads.has(expr.name)) this.reads.set(expr.name, this.reads.get(expr.name)! + 1);
    };
    for (const body of bodies) forEachStep(body, (step) => ownExprs(step).forEach((expr) => walkTree(expr, count)));
  }

  private noteWrites(step: Step, unassigned: Map<string, Variable>): void {
    if (step.kind === 'if' || step.kind === 'case' || step.kind === 'loop' || step.kind === 'fork') return;
    for (const name of targetsOf([step])) {
      const variable = unassigned.get(name);
      unassigned.delete(name);
      if (variable && step.kind === 'assign' && isWhole(step, variable)) this.reads.set(name, 0);
      else this.reads.delete(name);
    }
  }

  isNeeded(name: string): boolean {
    return this.reads.get(name) !== 0;
  }

  inline(body: readonly Step[]): Step[] {
    const defined: string[] = [];
    const steps = body.map((original) => {
      const step = mapOwnExprs(original, (expr) => this.simplifier.simplify(expr, (name) => this.substitute(name)));
      this.time++;
      switch (step.kind) {
        case 'print':
        case 'check':
          return step;
        case 'if':
        case 'case':
          return mapBodies<Step>(step, (inner) => this.inline(inner));
        case 'write':
          this.lastSignalWrite = this.time;
          return step;
        case 'assign':
        case 'random':
          if (this.variables.has(step.target)) this.lastWrite.set(step.target, this.time);
          else this.lastSignalWrite = this.time;
          if (step.kind === 'assign' && this.define(step.target, step.value)) defined.push(step.target);
          return step;
        default: {
          step satisfies ControlStep | TestStep;
          const result = mapBodies<Step>(step, (inner) => {
            this.forget();
            return this.inline(inner);
          });
          this.forget();
          return result;
        }
      }
    });
    for (const name of defined) this.definitions.delete(name);
    return steps;
  }

  private forget(): void {
    this.lastBarrier = ++this.time;
  }

  private define(name: string, value: Expr): boolean {
    const reads = this.reads.get(name);
    if (reads === undefined || !isShallow(value, MAX_INLINED_DEPTH) || (reads > 1 && !isCheap(value))) return false;
    this.definitions.set(name, { value, time: this.time });
    return true;
  }

  private substitute({ name }: Ref): Expr | undefined {
    const definition = this.definitions.get(name);
    if (!definition || definition.time <= this.lastBarrier) return undefined;
    for (const read of namesIn([definition.value])) {
      const changed = this.variables.has(read) ? (this.lastWrite.get(read) ?? 0) : this.lastSignalWrite;
      if (changed >= definition.time) return undefined;
    }
    this.reads.set(name, this.reads.get(name)! - 1);
    return definition.value;
  }
}
