/** What has happened in a program on the way to the step that is being written, read from the steps so far. */

import type { Step } from '../../../ir/program.js';
import { bodiesOf, forEachStep } from '../../../ir/traverse.js';
import { getOrAdd } from '../../../source/maps.js';
import type { ProgramBuilder } from '../../programs/builder.js';
import type { ModuleBuilder } from '../builder.js';
import type { Decision } from '../guards.js';
import { isHiddenVariable } from '../nets.js';
import type { Net } from '../nets.js';

/** Time may pass, or what happens is not in sight: a proc, another thread, or the rest of a loop. */
type Gap = 'pause' | 'unknown';

/** One arm of a decision. */
export interface Arm {
  readonly decision: Decision;
  readonly arm: number;
}

/** How a body that is being written is entered, and the steps that come before it. */
export interface BodyEntry {
  readonly steps: readonly Step[];
  readonly position: number;
  /** A proc's body is also reached from elsewhere. */
  readonly through: Arm | Gap | 'proc';
}

/** A point of a program, as the last change before it. */
export interface Moment {
  readonly id: number;
  readonly change: Net | Gap;
  readonly before?: Moment;
}

/** Older steps are out of sight, so that a long program does not take quadratic time. */
const MAX_STEPS_BACK = 2000;

const LEAVES: ReadonlySet<Step['kind']> = new Set(['break', 'next', 'return', 'finish']);

export class History {
  now: Moment = { id: 0, change: 'unknown' };
  /** The arms that were taken to get here, and when each was decided. */
  readonly arms: (Arm & { readonly moment: Moment })[] = [];
  /** When each variable that the source cannot drive was set: once, or once in each arm of a choice. */
  readonly setAt = new Map<string, { readonly moment: Moment; readonly decided: Moment }[]>();
  private readonly armsAt = new Map<Step, number>();
  private count = 0;

  constructor(
    private readonly program: ProgramBuilder,
    private readonly builder: ModuleBuilder,
    private readonly work: (steps: number) => void,
  ) {
    const entries = program.entries.slice(program.entries.findLastIndex(({ through }) => through === 'proc') + 1);
    let previous = program.entries[program.entries.length - entries.length - 1];
    const followUpTo = (steps: readonly Step[], end: number): void => {
      const start = previous?.steps === steps ? previous.position : 0;
      if (end - start > MAX_STEPS_BACK) this.note('unknown');
      this.follow(steps.slice(Math.max(start, end - MAX_STEPS_BACK), end), this.now);
    };
    for (const entry of entries) {
      const { steps, position, through } = entry;
      followUpTo(steps, position);
      if (typeof through === 'object') this.arms.push({ ...through, moment: this.now });
      else this.note(through === 'pause' ? through : 'unknown');
      previous = entry;
    }
    followUpTo(program.steps, program.steps.length);
  }

  /** Equal for two moments only if the net has one value at both. `isSettled` asks for its value as wires see it. */
  version(net: Net, moment: Moment, isSettled: boolean): number {
    if (isHiddenVariable(net)) return 0;
    const isTest = this.program.kind === 'test';
    const mayChange = ({ change }: Moment): boolean => {
      if (change === 'unknown') return true;
      if (change === 'pause') return isSettled || !this.program.keepsAcrossPauses(net);
      // In a test, logic settles after each write.
      return isTest ? change === net || !net.programmed : change === net && !isSettled;
    };
    let last = moment;
    while (!mayChange(last)) last = last.before!;
    this.work(moment.id - last.id);
    return last.id;
  }

  private note(change: Net | Gap): void {
    this.count++;
    this.now = { id: this.count, change, before: this.now };
  }

  private follow(steps: readonly Step[], decided: Moment): void {
    const known = this.arms.length;
    this.work(steps.length);
    for (const step of steps) {
      if (step.kind === 'defer') this.passPlaceholder(step, known);
      else if (step.kind === 'if' || step.kind === 'case') this.followArms(step);
      else if (step.kind === 'assign' && isHiddenVariable(this.builder.net(step.target)))
        getOrAdd(this.setAt, step.target, () => []).push({ moment: this.now, decided });
      else forEachStep([step], (inner) => this.noteChanges(inner));
    }
  }

  /** A call of a channel that is refused skips its steps, and so a `break` among them. In a test, it lets others run. */
  private passPlaceholder(step: Step, atStartOfBody: number): void {
    const call = this.builder.calls.findLast(({ end }) => end === step);
    if (call) this.arms.length = this.armsAt.get(call.begin) ?? atStartOfBody;
    this.armsAt.set(step, this.arms.length);
    if (this.program.kind === 'test') this.note('unknown');
  }

  /** If all arms but one leave, as in `break if done`, what follows is in that arm. */
  private followArms(step: Extract<Step, { kind: 'if' | 'case' }>): void {
    const [moment, known] = [this.now, this.arms.length];
    const bodies = bodiesOf<Step>(step);
    const changes: Moment['change'][] = [];
    const staying = bodies.flatMap((body, arm) => (body.some(({ kind }) => LEAVES.has(kind)) ? [] : [arm]));
    for (const [arm, body] of bodies.entries()) {
      const earlier = changes.length;
      this.follow(body, moment);
      for (; this.now !== moment; this.now = this.now.before!) changes.push(this.now.change);
      if (!staying.includes(arm)) changes.length = earlier;
      this.arms.length = known;
    }
    for (const change of new Set(changes)) this.note(change);
    if (staying.length === 1) this.arms.push({ decision: step, arm: staying[0], moment });
  }

  private noteChanges(step: Step): void {
    const written = (name: string): void => {
      const net = this.builder.net(name);
      if (!isHiddenVariable(net)) this.note(net);
    };
    this.work(1);
    // prettier-ignore
    switch (step.kind) {
      case 'assign': case 'random': return written(step.target);
      case 'pulse': return written(step.assign.target);
      case 'write': return written(step.memory);
      case 'collection': return step.results.forEach(written);
      case 'pause': case 'sync': case 'defer': case 'host': case 'wait': case 'join': return this.note('pause');
      case 'call': case 'fork': return this.note('unknown');
      default: step.kind satisfies 'if' | 'case' | 'loop' | 'print' | 'check' | 'break' | 'next' | 'return' | 'finish';
    }
  }
}
