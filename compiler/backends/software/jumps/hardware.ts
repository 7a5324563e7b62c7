// The design's part in a jump: for how long only its counters move, and where that leaves them.
import type { Expr, Ref } from '../../../ir/expression.js';
import { rewriter } from '../../../ir/traverse.js';
import { getOrAdd } from '../../../source/maps.js';
import type { Circuit, Domain, Transition } from './circuit.js';
import type { Clocks } from './clocks.js';
import { advanced, slopesOf, spanSteady } from './counters.js';
import { Motions, spanStill } from './motion.js';
import type { Motion } from './motion.js';
import type { Places, Update } from './places.js';
import { FOREVER, NO_TIME, shortest } from './spans.js';
import type { Pace } from './spans.js';
import { inOrder, mux, not, op } from './terms.js';

export class Forecast {
  /** In which nothing else changes. */
  readonly span: Expr;
  /** Goes with working out `span`. It keeps each counter's slope, for `moving` and `motionOf`. */
  readonly noting: Update[] = [];
  readonly moving: Update[] = [];
  /** All that clocks, asynchronous resets and latches are made of. */
  readonly controls: ReadonlySet<Expr>;
  private readonly motions: Motions;
  private readonly noted = new Map<Expr, Motion>();
  private readonly shifts = new Map<Pace, (expr: Expr) => Expr>();

  /** If the clocks are `fused`, every process acts at each cycle, and nothing sees the clock low. */
  constructor(
    circuit: Circuit,
    private readonly clocks: Clocks,
    private readonly fused: boolean,
    places: Places,
  ) {
    const levels = [...circuit.levels];
    const driven = circuit.domains.flatMap((domain) => this.drive(domain, levels) ?? []);
    const slopes = slopesOf(new Map(driven.flatMap(({ transition }) => [...transition.next])));
    const leaves = new Map<Expr, Motion>();
    for (const { level } of fused ? [] : clocks.all) {
      for (const known of [leaves, this.noted]) known.set(level, { value: level, span: NO_TIME });
    }
    for (const { transition, pace } of driven) {
      for (const register of transition.next.keys()) {
        const slope = slopes.get(register);
        if (!slope) continue;
        const kept = places.variable(register.width);
        leaves.set(register, { value: register, span: FOREVER, slope, pace });
        this.noted.set(register, { value: register, span: FOREVER, slope: kept, pace });
        this.noting.push([kept, slope]);
        this.moving.push(advanced(register, kept, pace.skipped));
      }
    }
    this.motions = new Motions((name) => leaves.get(name));
    this.controls = inOrder([...circuit.levels, ...circuit.domains.map(({ clock }) => clock)]);
    const steady = driven.map(({ transition, pace }) => spanSteady(transition, pace, this.motions));
    this.span = shortest([...steady, this.spanStill(levels)]);
  }

  /** The span in which none of these signals changes. */
  spanStill(signals: readonly Expr[]): Expr {
    if (this.fused && inOrder(signals).has(this.clocks.all[0].level)) return NO_TIME;
    return shortest(signals.map((signal) => spanStill(this.motions.of(signal))));
  }

  motionOf(name: Expr): Motion | undefined {
    return this.noted.get(name);
  }

  /** A signal as it will be after the next edge of a pace. */
  afterEdge(signal: Expr, pace: Pace): Expr {
    const shift = getOrAdd(this.shifts, pace, () =>
      rewriter((expr) => {
        const motion = this.noted.get(expr);
        return motion?.pace === pace ? op('add', expr, motion.slope!) : expr;
      }),
    );
    for (const inner of inOrder([signal])) shift(inner);
    return shift(signal);
  }

  /** The edges that a domain acts on. A clock that the design makes has none, and joins the `levels` that must hold. */
  private drive(domain: Domain, levels: Expr[]): { transition: Transition; pace: Pace } | undefined {
    const { clock, edge } = domain;
    if (this.fused) return { transition: domain, pace: this.clocks.all[0].rise };
    for (const source of this.clocks.all) {
      if (clock === source.level) return { transition: domain, pace: source[edge] };
      if (not(clock) === source.level) return { transition: domain, pace: edge === 'rise' ? source.fall : source.rise };
      if (clock.op !== 'and' || !clock.args.includes(source.level)) continue;
      const gate = clock.args[clock.args[0] === source.level ? 1 : 0];
      levels.push(gate);
      return { transition: gated(domain, gate), pace: source[edge] };
    }
    levels.push(clock);
    return undefined;
  }
}

function gated({ next, quiet }: Transition, gate: Expr): Transition {
  return {
    next: new Map([...next].map(([register, value]): [Ref, Expr] => [register, mux(gate, value, register)])),
    quiet: quiet.map((condition) => op('or', not(gate), condition)),
  };
}
