import { namesIn, readsOf } from '../../ir/body.js';
import { FALSE, TRUE } from '../../ir/build.js';
import type { Expr } from '../../ir/expression.js';
import type { SequencerDraft } from '../hardware/builder.js';
import { currentClocking } from '../hardware/domains.js';
import { driveNet } from '../hardware/drive.js';
import { armsSince, isConditional } from '../hardware/guards.js';
import { refTo } from '../hardware/nets.js';
import type { Site } from '../hardware/site.js';
import { refuseChangeByProof } from '../hardware/subject.js';
import { BOOL } from '../values/types.js';
import type { SequencerValue } from '../values/value.js';
import { ProgramBuilder } from './builder.js';

/** `sequencer(start) do ... end`. Hardware conditions around it are part of its start. */
export function buildSequencer(site: Site, start: Expr | undefined, runBody: () => void): SequencerValue {
  const builder = site.module('a sequencer');
  const { at, guard } = site;
  if (site.program) {
    const message = `a sequencer cannot be inside ${site.program.kind === 'test' ? 'a test' : 'another'}`;
    site.reporter.fail(at, 'misplaced', message, {
      hint:
        site.program.kind === 'test' ? 'use `fork do ... end`' : 'put it beside this one, and start it through a wire',
    });
  }
  if (isConditional(guard) && !start) {
    site.reporter.fail(at, 'misplaced', 'a sequencer that runs once after reset cannot be under a hardware condition', {
      hint: 'write `sequencer(condition) do`',
    });
  }
  if (guard && start) {
    const gated = builder.wireFor(FALSE, { hint: 'start' });
    builder.assign(gated, start, armsSince(guard));
    start = refTo(gated);
  }
  const clocking = currentClocking(site, 'own');
  const program = new ProgramBuilder(site, 'sequencer', builder, clocking);
  const [alive, overflow] = [0, 1].map(() => builder.addNet('wire', BOOL, { readOnly: "a sequencer's status" }));
  const draft: SequencerDraft = { clocking, program, start, alive, overflow, at };
  builder.sequencers.push(draft);
  site.effects++;
  site.within({ program, seq: undefined, channelCall: undefined, region: site.region + 1 }, runBody);
  program.wiring.finish();
  return { kind: 'sequencer', draft };
}

/** `job.reset`. Anyone may ask, so each gets a wire of their own. */
export function stopSequencer(site: Site, draft: SequencerDraft): void {
  const builder = site.module();
  if (!builder.sequencers.includes(draft))
    site.reporter.failHere('direction', 'only the module that has a sequencer can reset it');
  refuseChangeByProof(draft.alive, site.at, "cannot reset its module's sequencer");
  const request = builder.wireFor(FALSE, { hint: 'stop' });
  draft.stops ??= [];
  draft.stops.push(request);
  driveNet(site, request, 0, TRUE);
}

/** The nets that a sequencer's start, steps and procs read. */
export function namesReadBy({ program, start }: SequencerDraft): string[] {
  return [...namesIn(start ? [start] : []), ...program.bodies.flatMap((body) => [...readsOf(body)])];
}
