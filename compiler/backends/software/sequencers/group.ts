import { namesIn } from '../../../ir/body.js';
import type { Expr } from '../../../ir/expression.js';
import type { Code, Load, Local, Word } from '../code.js';
import { limbCount, SEQUENCER_STATUS } from '../program.js';
import { addToCounter, counter, isBefore } from '../testing/counters.js';
import {
  after,
  apply,
  call,
  choose,
  give,
  increase,
  isZero,
  local,
  Locals,
  loop,
  loopWhile,
  put,
  when,
} from '../words.js';
import { anyOf, GroupClock } from './clock.js';
import { Job, PHASE } from './job.js';
import type { Setting, Status } from './job.js';
import type { Footprint } from './survey.js';

/** What a turn returns at a `sync`. Otherwise it returns a `SEQUENCER_STATUS`. */
export const SYNCED = 5;

const MAX_STRIDE = 2 ** 30;

const CONFLICT =
  'a software run cannot honour sequencers that each need a wire which another may still drive in the same cycle; put a `step` between the read and the drive, or use a register';

export interface Pace {
  /** Counts down with each cycle that takes any work. */
  readonly fuel: Load;
  /** The name of a `distanceRoutine`. */
  readonly distance: string;
}

/**
 * Sequencers that can affect each other. They take each cycle together, as the hardware does. After a *calm* cycle, in
 * which none of them changed what another can see, those that wait would only do the same again. So the one that is
 * left runs on alone, counting its pauses, until it writes something shared; and if none is left, time jumps.
 */
export class Group {
  readonly jobs: readonly Job[];
  readonly clock: GroupClock;
  /** The time at which to stop. */
  readonly goal: Load;
  /** Runs until a `sync`, or until it cannot or must not go on. */
  readonly turn: string;
  readonly alive: string;
  private readonly statuses: readonly Status[];
  private readonly inCycle: Load;
  private readonly calm: Load;
  /** The host wrote something during this cycle. */
  private readonly disturbed: Load;

  constructor(
    footprints: readonly Footprint[],
    private readonly setting: Setting,
    private readonly pace: Pace,
  ) {
    const { builder } = setting;
    this.goal = counter(builder);
    [this.inCycle, this.calm, this.disturbed] = [builder.variable(), builder.variable(), builder.variable()];
    this.statuses = footprints.map(() => ({ live: builder.variable(), cycles: counter(builder) }));
    const wires = footprints.reduce((count, { bits }) => count + bits.size, 0);
    this.clock = new GroupClock(builder, limbCount(wires), ({ time, budget, granted }) => {
      const used = local(0);
      const spend = [increase(pace.fuel, apply('sub', 0, used)), put(granted, 0), put(budget, 0)];
      return [put(used, apply('sub', granted, budget)), ...this.elapse(time, used), ...spend];
    });
    this.jobs = footprints.map((footprint, index) => new Job(footprint, this.statuses[index], this.clock, setting));
    this.alive = builder.routine('busy', this.aliveness(), { returns: true });
    const locals = new Locals();
    const body = [when(this.inCycle, [], this.openCycle(locals)), ...this.round(locals)];
    this.turn = builder.routine('turn', [loop(body)], { returns: true });
  }

  reset(): Code {
    const { time, budget, granted } = this.clock;
    const words = [time, after(time), budget, granted, this.inCycle, this.calm];
    const jobs = this.jobs.flatMap((job) => [
      ...job.reset(),
      ...job.writes.release(),
      ...job.needs.map((need) => put(need, 0)),
    ]);
    return [...words.map((each) => put(each, 0)), ...jobs];
  }

  /** After a write by the host. */
  disturb(): Code {
    return [put(this.calm, 0), put(this.disturbed, this.inCycle)];
  }

  /** Lets the time that other groups took pass for this one too. It uses local 0. */
  idleUntil(time: Load): Code {
    const [gap, now] = [local(0), this.clock.time];
    const measure = call(this.pace.distance, [MAX_STRIDE, time.address, now.address], gap);
    return [loopWhile(isBefore(now, time), [measure, ...this.elapse(now, gap)])];
  }

  private elapse(time: Load, count: Local | 1): Code {
    const counts = this.statuses.map(({ live, cycles }) => when(live, addToCounter(cycles, [count, 0])));
    return [...addToCounter(time, [count, 0]), ...counts];
  }

  private aliveness(): Code {
    const answer = local(0);
    return [
      when(anyOf([this.inCycle, ...this.statuses.map(({ live }) => live)]), [give(1)]),
      ...this.release(this.jobs.flatMap((job) => job.writes.release())),
      ...this.jobs.flatMap((job) => job.wouldAct(answer)),
      give(answer),
    ];
  }

  private release(code: Code): Code {
    const drivesWires = this.jobs.some((job) => job.writes.release().length > 0);
    return drivesWires ? [...code, put(this.setting.logic.dirty, 1)] : code;
  }

  private openCycle(locals: Locals): Code {
    const { clock, jobs, goal } = this;
    const { fuel, distance } = this.pace;
    const [alive, runners, sleepers, horizon] = [0, 1, 2, 3].map(() => locals.fresh());
    const isRunner = (job: Job): Word => apply('and', job.status.live, isZero(apply('or', job.waiting, job.isAsleep)));
    const census = jobs.flatMap((job) => [increase(runners, isRunner(job)), increase(sleepers, job.isAsleep)]);
    const bound = (limit: Load): Code[number] => call(distance, [horizon, limit.address, clock.time.address], horizon);
    const alone = (job: Job): Code => [
      ...[put(clock.granted, horizon), put(clock.budget, horizon), put(job.phase, PHASE.running)],
      ...[call(job.resume), ...clock.catchUp(), put(runners, 0)],
    ];
    return [
      ...[call(this.alive, [], alive), when(alive, [], [give(SEQUENCER_STATUS.ended)])],
      ...[put(runners, 0), put(sleepers, 0)],
      when(this.calm, [...census, when(apply('or', runners, sleepers), [], [give(SEQUENCER_STATUS.waiting)])]),
      when(isBefore(clock.time, goal), [], [give(SEQUENCER_STATUS.paused)]),
      when(apply('le', fuel, 0), [give(SEQUENCER_STATUS.unfinished)]),
      when(apply('and', this.calm, apply('le', runners, 1)), [
        put(horizon, choose(runners, fuel, MAX_STRIDE)),
        bound(goal),
        ...jobs.map((job) => when(job.isAsleep, [bound(job.wake)])),
        when(
          runners,
          [increase(horizon, -1)],
          [...this.elapse(clock.time, horizon), increase(fuel, -1), { kind: 'continue' }],
        ),
      ]),
      ...[increase(fuel, -1), put(this.inCycle, 1)],
      ...this.release(jobs.flatMap((job) => job.open())),
      ...jobs.map((job) => when(apply('eq', runners, 1), [when(isRunner(job), alone(job))])),
    ];
  }

  /** Lets each sequencer go as far as it can in this cycle. */
  private round(locals: Locals): Code {
    const { clock, jobs } = this;
    const { builder, survey } = this.setting;
    const [moved, synced] = [locals.fresh(), locals.fresh()];
    const isAt = ({ phase }: Job, wanted: number): Word => apply('eq', phase, wanted);
    const blocked = (condition?: Expr): Word =>
      clock.blocks(clock.wordsOf(survey.needs(namesIn(condition ? [condition] : []))));
    const unless = (block: Word, code: Code): Code => (block.op === 'const' ? code : [when(block, [], code)]);
    const failure = when(builder.failed, [give(SEQUENCER_STATUS.failed)]);
    const turns = jobs.flatMap((job) => {
      const { start, stop } = job.sequencer;
      const [byStart, byStop] = [blocked(start), blocked(stop)];
      const block = byStart.op === 'const' ? byStop : apply('or', byStop, choose(job.status.live, 0, byStart));
      const run = [...job.needs.map((need) => put(need, 0)), call(job.resume), failure, put(moved, 1)];
      return [
        when(isAt(job, PHASE.due), unless(block, [...job.decide(), put(moved, 1)])),
        when(isAt(job, PHASE.running), unless(clock.blocks(job.needs), run)),
      ];
    });
    const stuck = [builder.fail('limit', CONFLICT, jobs[0].sequencer.at), give(SEQUENCER_STATUS.failed)];
    const unfinished = [
      ...jobs.map((job) => when(isAt(job, PHASE.yielded), [put(job.phase, PHASE.running), put(synced, 1)])),
      when(synced, [give(SYNCED)]),
      ...(clock.pending.length > 0 ? [when(moved, [], stuck)] : []),
    ];
    const isOpen = anyOf(jobs.map(({ phase }) => apply('ne', phase, PHASE.done)));
    return [failure, put(moved, 0), ...turns, when(isOpen, unfinished, this.closeCycle())];
  }

  private closeCycle(): Code {
    const commits = this.jobs.map((job) =>
      when(job.wrote, [when(job.waiting, [], [put(this.calm, 0)]), ...job.commit()]),
    );
    return [
      ...[put(this.calm, isZero(this.disturbed)), put(this.disturbed, 0), put(this.inCycle, 0)],
      ...commits,
      ...this.elapse(this.clock.time, 1),
    ];
  }
}
