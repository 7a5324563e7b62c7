import type { PageData } from '../../waveform/page/data.js';
import { element } from '../../waveform/page/viewer/dom.js';
import { RULER_HEIGHT } from '../../waveform/page/viewer/painter.js';
import { Stage } from '../../waveform/page/viewer/stage.js';
import { buildTree } from '../../waveform/page/viewer/tree.js';
import { heightOf, View } from '../../waveform/page/viewer/view.js';
import { Waves } from '../../waveform/page/viewer/waves.js';
import type { PanelData, Report } from '../data.js';
import type { Runner } from './runner.js';
import { chooser } from './toolbar.js';

const SPANS = [16, 64, 256, 1024, 8192, 65_536, 1_048_576];
/** In picoseconds: the width of a column where there is no clock. */
const COLUMN_TIME = 1000;

/** The end of the run, drawn by the waveform page's own stage. */
export class RollingWaveform {
  readonly content: readonly HTMLElement[];
  private readonly fixed: Omit<PageData, keyof Report['waves']>;
  private readonly view: View;
  private readonly stage: Stage;

  constructor({ title, ports, traced, enums, clocks }: PanelData, runner: Runner) {
    const signals = traced.map((position, trace) => {
      const port = ports[position];
      return { ...port, scope: [], path: [port.name], trace, shown: true as const };
    });
    this.fixed = { title, signals, enums, cycles: { origin: 0, period: clocks[0]?.picoseconds ?? COLUMN_TIME } };
    const empty = this.wavesOf({ start: 0, end: 0, tick: 1, traces: traced.map(() => '0:0') });
    const redraw = (): void => void requestAnimationFrame(() => this.stage.draw());
    this.view = new View(empty, buildTree(signals), redraw);
    this.stage = new Stage(this.view);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', redraw);

    const frame = element('div', { className: 'waves' }, this.stage.root);
    frame.style.height = `${this.view.rows.reduce((sum, row) => sum + heightOf(row), RULER_HEIGHT + 4)}px`;
    // The wheel scrolls the page here, and zooms only with Ctrl.
    frame.addEventListener('wheel', (event) => event.ctrlKey || event.stopPropagation(), {
      capture: true,
      passive: true,
    });
    this.stage.root.role = 'group';
    const unit = clocks.length > 0 ? 'cycles' : 'changes';
    const spans = SPANS.map((span) => [span, `${span.toLocaleString('en')} ${unit}`] as const);
    const span = chooser('Last', spans, runner.span, (chosen) => {
      runner.span = chosen;
      runner.refresh();
    });
    this.content = [span, frame];
  }

  show(waves: Report['waves']): void {
    this.view.follow(this.wavesOf(waves));
    this.stage.draw();
  }

  private wavesOf({ start, end, tick, traces }: Report['waves']): Waves {
    const { period } = this.fixed.cycles;
    return new Waves({ ...this.fixed, start: start * period, end: end * period, tick: tick * period, traces });
  }
}
