import type { Order, PanelData, Report } from '../data.js';

/** A page that was hidden or held up does not make up for more lost time than this, in seconds. */
const MAX_BACKLOG = 0.1;
const RATE_MILLISECONDS = 500;
/** A run lasts as long as a frame takes to draw, within these bounds, so that the worker seldom waits. */
const [MIN_RUN_MILLISECONDS, MAX_RUN_MILLISECONDS] = [28, 100];

/** Paces the worker. It asks for the next run only when a frame is drawn, so reports never pile up. */
export class Runner {
  isRunning: boolean;
  stopsAtFailure = true;
  /** Cycles a second: those asked for, and those reached. */
  speed: number;
  rate = 0;
  /** The cycles in the waveform. */
  span = 16;
  private readonly worker: Worker;
  /** The cycles that the speed has made due, and those that Step has. */
  private due = 0;
  private steps = 0;
  private asked: 'running' | 'stepping' = 'running';
  private isWaiting = false;
  private isStale = true;
  /** The design stopped the run, so a reset starts it again. */
  private wasHalted = false;
  /** The report on its way is of the run before a reset. */
  private isOutdated = false;
  private report?: Report;
  private lastFrame = performance.now();
  private measured = { since: this.lastFrame, cycles: 0 };

  constructor(
    data: PanelData,
    code: string,
    private readonly show: (report: Report) => void,
    onError: (message: string) => void,
  ) {
    this.isRunning = data.clocks.length > 0;
    this.speed = data.realSpeed ?? (data.opensSlowly ? 10 : Infinity);
    const script = new Blob(['const MODEL = (() => {\n', data.model, '\n})();\n', code], { type: 'text/javascript' });
    this.worker = new Worker(URL.createObjectURL(script));
    this.worker.onmessage = ({ data: report }: MessageEvent<Report>) => this.receive(report);
    this.worker.onerror = ({ message }) => {
      this.worker.terminate();
      this.isRunning = false;
      onError(message);
    };
    this.worker.postMessage({ ...data, model: '' });
    requestAnimationFrame(() => this.frame());
  }

  readonly send = (order: Order): void => {
    this.worker.postMessage(order);
    this.refresh();
  };

  toggle(): void {
    this.isRunning = !this.isRunning;
    this.wasHalted = false;
  }

  reset(): void {
    this.send({ kind: 'reset' });
    this.isOutdated = this.isWaiting;
    this.report = undefined;
    this.steps = 0;
    if (this.wasHalted) this.toggle();
  }

  step(): void {
    this.isRunning = false;
    this.wasHalted = false;
    this.steps++;
  }

  /** Gets a report even if the design stands still. */
  refresh(): void {
    this.isStale = true;
  }

  private receive(report: Report): void {
    if (!this.isOutdated) this.report = report;
    [this.isWaiting, this.isOutdated] = [false, false];
  }

  private frame(): void {
    requestAnimationFrame(() => this.frame());
    const { report, speed } = this;
    const now = performance.now();
    this.report = undefined;
    if (report) this.account(report, now);
    const backlog = Math.max(2, speed * MAX_BACKLOG);
    const gained = speed === Infinity ? speed : (speed * (now - this.lastFrame)) / 1000;
    this.due = this.isRunning ? Math.min(this.due + gained, backlog) : 0;
    if (!this.isRunning) this.measured = { since: now, cycles: 0 };
    const milliseconds = Math.min(Math.max(now - this.lastFrame, MIN_RUN_MILLISECONDS), MAX_RUN_MILLISECONDS);
    this.lastFrame = now;
    const cycles = this.isRunning ? Math.floor(this.due) : this.steps;
    if (!this.isWaiting && (cycles > 0 || this.isStale)) {
      [this.isWaiting, this.isStale] = [true, false];
      this.asked = this.isRunning ? 'running' : 'stepping';
      this.worker.postMessage({
        kind: 'run',
        cycles,
        milliseconds,
        stopsAtFailure: this.stopsAtFailure,
        span: this.span,
      });
    }
    if (report) this.show(report);
  }

  private account({ made, state, failure, glow }: Report, now: number): void {
    if (this.asked === 'stepping') this.steps = Math.max(0, this.steps - made);
    else this.due = Math.max(0, this.due - made);
    // Lamps that show an average must show the last cycle once the run has stopped.
    if (state === 'resetting' || glow.size > 0) this.refresh();
    if (state === 'finished' || (failure && this.stopsAtFailure)) {
      this.wasHalted ||= this.isRunning;
      this.isRunning = false;
      this.steps = 0;
    }
    this.measured.cycles += made;
    if (now - this.measured.since < RATE_MILLISECONDS) return;
    this.rate = (1000 * this.measured.cycles) / (now - this.measured.since);
    this.measured = { since: now, cycles: 0 };
  }
}
