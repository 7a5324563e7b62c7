import { assign } from '../../ir/body.js';
import { binary, constant, mux, ref, TRUE, unary } from '../../ir/build.js';
import type { Expr, Read, Ref } from '../../ir/expression.js';
import { asksForUnknowns, UNKNOWN_BITS } from '../../ir/program.js';
import type { CollectionStep, Procedure, Program, Step, Variable } from '../../ir/program.js';
import type { Assign } from '../../ir/statement.js';
import { mapBodies, mapOwnExprs } from '../../ir/traverse.js';
import { variablesOf } from '../../ir/module.js';
import type { Span } from '../../source/span.js';
import type { TwoStateModule } from './frame.js';
import { fourStateText, numberValue, ORIGIN_VALUE, strictCheck } from './messages.js';
import { ORIGIN_WIDTH } from './origins.js';
import type { Origin } from './origins.js';
import { and, any, isZero, not, RAILS, Translator, without } from './rails.js';
import type { Host, Rails } from './rails.js';

/** A test's program on rails. `frame` is its harness. */
export function programOnRails(program: Program, frame: TwoStateModule): Program {
  const widths = new Map([...variablesOf(program), ...frame.module.signals].map(({ name, width }) => [name, width]));
  for (const { name } of variablesOf(program)) {
    frame.rails.set(name, {
      unknown: frame.names.claim(`${name}_unknown`),
      origin: frame.names.claim(`${name}_origin`),
    });
  }
  const translate = (routine: Program | Procedure): Pick<Program, 'variables' | 'body'> => {
    const variables = routine.variables.flatMap((variable): Variable[] => {
      const { unknown, origin } = frame.signal(variable);
      return [variable, { name: unknown.name, width: unknown.width }, { name: origin.name, width: origin.width }];
    });
    return { variables, body: new ProgramRails(frame, widths, variables).steps(routine.body) };
  };
  const procedures = program.procedures.map((procedure) => ({
    ...procedure,
    ...translate(procedure),
    parameterCount: procedure.parameterCount * RAILS.length,
    resultWidths: procedure.resultWidths.flatMap((width) => [width, width, ORIGIN_WIDTH]),
  }));
  return { ...program, ...translate(program), procedures };
}

class ProgramRails implements Host {
  /** What must run before the step that is being translated. */
  private before: Step[] = [];
  private translator = new Translator(this);
  private readonly temporaries = new Set<Expr>();

  constructor(
    private readonly frame: TwoStateModule,
    private readonly widths: ReadonlyMap<string, number>,
    private readonly variables: Variable[],
  ) {}

  /** Copies even a signal, which may change between the assignments to one target's rails. */
  hold(expr: Expr): Expr {
    if (expr.op === 'const' || (expr.op === 'ref' && this.temporaries.has(expr))) return expr;
    const variable = ref({ name: this.frame.names.claim('rail'), width: expr.width });
    this.variables.push({ name: variable.name, width: variable.width });
    this.temporaries.add(variable);
    this.before.push(assign(variable.name, expr));
    return variable;
  }

  signal(signal: Ref): Rails {
    return this.frame.signal(signal);
  }

  word(read: Read, address: Expr): Rails {
    return this.frame.word(read, address);
  }

  origin(origin: Origin): Expr {
    return this.frame.origin(origin);
  }

  steps(body: readonly Step[]): Step[] {
    return body.flatMap((original) => {
      const step = mapBodies(original, (inner) => this.steps(inner));
      this.before = [];
      this.translator = new Translator(this);
      const translated = this.step(step);
      return [...this.before, ...translated];
    });
  }

  private step(step: Step): readonly Step[] {
    const { translator } = this;
    switch (step.kind) {
      case 'assign':
        return this.assign(step);
      case 'pulse':
        return this.assign(step.assign).map((assign) => ({ ...step, assign }));
      case 'write': {
        const address = this.certain(step.address, 'an address', step.at);
        return this.frame.write(step.memory, address, step.low, translator.translate(step.value));
      }
      case 'print':
        return [{ ...step, text: fourStateText(step.text, translator) }];
      case 'check':
        return [strictCheck(step, translator.translate(step.condition), translator)];
      case 'call':
        return [{ ...step, args: this.allRails(step.args), results: this.railNames(step.results) }];
      case 'return':
        return [{ ...step, values: this.allRails(step.values) }];
      case 'fork':
        return [{ ...step, own: this.railNames(step.own) }];
      case 'random':
        return [step, this.markKnown(step.target)];
      case 'host':
        if (asksForUnknowns(step)) return this.answer(step.callee, step.args[0], step.results[0]);
        return [
          {
            ...step,
            args: step.args.map((expr) => this.certain(expr, `an argument of ${step.callee}`, step.at)),
            texts: step.texts?.map((text) => fourStateText(text, translator)),
          },
          ...step.results.map((name) => this.markKnown(name)),
        ];
      case 'collection':
        return this.collection(step);
      case 'pause':
        return [mapOwnExprs(step, (expr) => this.certain(expr, 'the number of steps', step.at))];
      case 'case':
        return [mapOwnExprs(step, (expr) => this.certain(expr, 'a condition', step.at))];
      case 'if': {
        // A condition must be known only if no earlier one held.
        let reached: Expr = TRUE;
        const arms = step.arms.map((arm) => {
          const condition = this.certain(binary('and', reached, arm.condition), 'a condition', arm.at);
          reached = binary('and', reached, unary('not', arm.condition));
          if (arm !== step.arms.at(-1)) translator.translate(reached);
          return { ...arm, condition };
        });
        return [{ ...step, arms }];
      }
      default:
        step.kind satisfies 'loop' | 'break' | 'next' | 'finish' | 'sync' | 'wait' | 'join' | 'defer';
        return [step];
    }
  }

  private answer(question: string, subject: Expr, result: string): Step[] {
    const { value, unknown } = this.translator.translate(subject);
    let bits = unknown;
    if (question === UNKNOWN_BITS['x?']) bits = without(unknown, value);
    else if (question === UNKNOWN_BITS['z?']) bits = and(unknown, value);
    return [assign(result, any(bits)), this.markKnown(result)];
  }

  /** A value is stored with its rails. A key, an index or a handle steers the test. */
  private collection(step: CollectionStep): Step[] {
    const [width] = step.valueWidths;
    const steering = step.operation === 'set' || step.operation === 'push' ? step.args.length - 1 : step.args.length;
    const roles = ['the choice of a queue or map', step.keyWidth > 0 ? 'a key' : 'an index'];
    const where = step.args.slice(0, steering).map((expr, index) => this.certain(expr, roles[index], step.at));
    const [known, loaded] = [step.results.slice(0, 1), step.results.slice(1)];
    return [
      {
        ...step,
        valueWidths: [width, width, ORIGIN_WIDTH],
        args: [...where, ...this.allRails(step.args.slice(steering))],
        results: [...known, ...this.railNames(loaded)],
      },
      ...known.map((name) => this.markKnown(name)),
    ];
  }

  private assign(step: Assign): Assign[] {
    const low = typeof step.low === 'number' ? step.low : this.certain(step.low, 'an index', step.at);
    const { value, unknown, origin } = this.translator.translate(step.value);
    const target = this.railsOf(step.target);
    const isWhole = value.width === target.value.width;
    return [
      { ...step, low, value },
      { ...step, low, target: target.unknown.name, value: unknown },
      {
        ...step,
        low: 0,
        target: this.frame.rails.get(step.target)!.blames ?? target.origin.name,
        value: isWhole ? origin : this.hold(mux(any(unknown), origin, target.origin)),
      },
    ];
  }

  /** A program cannot go two ways at once, so an unknown that would steer it fails the test. */
  private certain(expr: Expr, role: string, at?: Span): Expr {
    const { value, unknown, origin } = this.translator.translate(expr);
    if (isZero(unknown)) return value;
    const values = [numberValue(ORIGIN_VALUE, origin)];
    this.before.push({
      kind: 'check',
      check: 'assert',
      condition: not(any(unknown)),
      source: `that ${role} is known`,
      values,
      at,
    });
    return value;
  }

  private railsOf(name: string): Record<keyof Rails, Ref> {
    return this.frame.signal({ name, width: this.widths.get(name)! });
  }

  private railNames(names: readonly string[]): string[] {
    return names.flatMap((name) => RAILS.map((rail) => this.railsOf(name)[rail].name));
  }

  private allRails(exprs: readonly Expr[]): Expr[] {
    return exprs.flatMap((expr) => RAILS.map((rail) => this.translator.translate(expr)[rail]));
  }

  private markKnown(name: string): Step {
    const { unknown } = this.railsOf(name);
    return assign(unknown.name, constant(unknown.width, 0));
  }
}
