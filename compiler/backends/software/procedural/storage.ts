import { namesIn } from '../../../ir/body.js';
import { byName, variablesOf } from '../../../ir/module.js';
import type { CollectionStep, Procedure, Program, Step, Variable } from '../../../ir/program.js';
import type { Assign } from '../../../ir/statement.js';
import { bodiesOf, forEachStep, ownExprs } from '../../../ir/traverse.js';
import { Segment } from '../builder.js';
import type { ProgramBuilder } from '../builder.js';
import type { Code, Load, Word } from '../code.js';
import { limbCount } from '../program.js';
import { eachLimb } from '../values/bits.js';
import { after, apply, at, put, word } from '../words.js';

export function stepsOf(program: Program): Step[] {
  const steps: Step[] = [];
  for (const { body } of [program, ...program.procedures]) forEachStep(body, (step) => steps.push(step));
  return steps;
}

/** What a queue or map takes while it is empty. */
const HEADER_WORDS = 5;

function handlesMadeBy(body: readonly Step[]): string[] {
  const handles: string[] = [];
  forEachStep(
    body,
    (step) => step.kind === 'collection' && step.operation === 'create' && handles.push(step.results[0]),
  );
  return handles;
}

/** The calls of one procedure that are in progress in a thread. */
export interface Stack {
  /** The count of calls, times `size`. */
  readonly top: Load;
  readonly size: number;
  /** The innermost call's first word, which is the state to return to. Its variables follow. */
  readonly activation: Load;
}

/** A variable that threads may have their own copies of. Both are offsets in a thread's frame. */
export interface OwnedVariable {
  /** Holds the address of the copy that the thread uses. */
  readonly pointer: number;
  readonly copy: number;
  readonly limbs: number;
}

/** Where a program's variables live. A program that never forks has all at fixed addresses. */
export class VariableStorage {
  readonly variables: ReadonlyMap<string, Variable>;
  /** The address of the running thread's frame, if the program forks. */
  readonly thread?: Load;
  /** What each thread has for itself. Without forks, it is the program's own memory. */
  readonly frame: Segment;
  /** The state that the running thread goes on from. */
  readonly state: Load;
  readonly owned = new Map<string, OwnedVariable>();
  readonly stacks = new Map<string, Stack>();
  private readonly places = new Map<string, Load>();
  /** Nothing resets these, so the next call or thread to use one finds the old block, and gives it back. */
  private readonly headers = new Map<string, Load>();

  constructor(program: Program, builder: ProgramBuilder) {
    this.variables = byName(variablesOf(program));
    const forks = stepsOf(program).filter((step) => step.kind === 'fork');
    this.thread = forks.length > 0 ? builder.variable() : undefined;
    this.frame = this.thread ? new Segment() : builder.layout;
    this.state = at(this.frame.allocate(1), this.thread);

    const lasting = new Set<string>();
    for (const { body } of [program, ...program.procedures]) this.findLasting(body, lasting);
    const own = new Set(forks.flatMap((fork) => fork.own));
    for (const { name, width } of program.variables.filter(({ name }) => lasting.has(name))) {
      const limbs = limbCount(width);
      if (own.has(name)) {
        const pointer = this.frame.allocate(1);
        this.owned.set(name, { pointer, copy: this.frame.allocate(limbs), limbs });
        this.places.set(name, at(0, at(pointer, this.thread)));
      } else this.places.set(name, builder.variable(limbs));
    }
    for (const name of handlesMadeBy(program.body))
      this.headers.set(name, at(this.frame.allocate(HEADER_WORDS), this.thread));
    for (const procedure of program.procedures) this.addStack(procedure, lasting);
  }

  /** A variable's first word. It has none if it is only ever read in the run of assignments that sets it. */
  place(name: string): Load | undefined {
    return this.places.get(name);
  }

  /** Copies consecutive words into variables. */
  receive(names: readonly string[], first: Load): Code {
    let next = 0;
    return names.flatMap((name) => {
      const sources = eachLimb(this.variables.get(name)!.width, () => after(first, next++));
      const place = this.place(name);
      return place ? sources.map((source, limb) => put(after(place, limb), source)) : [];
    });
  }

  /** The address of the header of the queue or map that a `create` step makes. */
  headerOf({ results }: CollectionStep): Word {
    const { address, index } = this.headers.get(results[0])!;
    return index ? apply('add', index, address) : word(address);
  }

  /**
   * For a step that just sets a variable, the assignment. A `case` that picks the variable's value, as indexing a list
   * does, is such a step too, with an assignment for each arm and a last for `otherwise`.
   */
  assignmentsIn(step: Step): readonly Assign[] | undefined {
    const bodies = step.kind === 'case' ? bodiesOf<Step>(step) : [[step]];
    const assignments = bodies.flatMap((body) => (body.length === 1 && body[0].kind === 'assign' ? [body[0]] : []));
    if (assignments.length < bodies.length || !this.variables.has(assignments[0].target)) return undefined;
    return assignments.every(({ target }) => target === assignments[0].target) ? assignments : undefined;
  }

  private addStack({ name, variables, depth, body }: Procedure, lasting: ReadonlySet<string>): void {
    const activation = new Segment(1);
    const offsets = variables
      .filter((variable) => lasting.has(variable.name))
      .map((variable) => [variable.name, activation.allocate(limbCount(variable.width))] as const);
    const headers = handlesMadeBy(body).map((handle) => [handle, activation.allocate(HEADER_WORDS)] as const);
    const top = at(this.frame.allocate(1), this.thread);
    const start = this.frame.allocate((depth + 1) * activation.size);
    const index: Word = this.thread ? apply('add', this.thread, top) : top;
    this.stacks.set(name, { top, size: activation.size, activation: at(start, index) });
    for (const [variable, offset] of offsets) this.places.set(variable, at(start + offset, index));
    for (const [handle, offset] of headers) this.headers.set(handle, at(start + offset, index));
  }

  /** A run is some assignments to variables, and the expressions of the step after them. */
  private findLasting(body: readonly Step[], lasting: Set<string>): void {
    let assigned = new Set<string>();
    for (const step of body) {
      const assignments = this.assignmentsIn(step);
      const exprs = (step.kind === 'case' && assignments ? [step, ...assignments] : [step]).flatMap(ownExprs);
      for (const name of namesIn(exprs)) if (!assigned.has(name)) lasting.add(name);
      if (assignments) {
        const [{ target }] = assignments;
        if (!assigned.has(target) && !assignments.every((each) => this.isWhole(each))) lasting.add(target);
        assigned.add(target);
        continue;
      }
      assigned = new Set();
      for (const inner of bodiesOf(step)) this.findLasting(inner, lasting);
    }
  }

  private isWhole({ target, low, value }: Assign): boolean {
    return low === 0 && value.width === this.variables.get(target)!.width;
  }
}
