import { button, element } from '../../waveform/page/viewer/dom.js';
import type { PanelData, Report } from '../data.js';
import type { Runner } from './runner.js';

const SPEEDS = [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7];
const UNITS = [
  ['GHz', 1e9],
  ['MHz', 1e6],
  ['kHz', 1e3],
] as const;

function formatHertz(hertz: number): string {
  const [unit, size] = UNITS.find(([, size]) => hertz >= size) ?? ['Hz', 1];
  return `${Number((hertz / size).toPrecision(3))} ${unit}`;
}

/** A labelled list of numbers. */
export function chooser(
  label: string,
  choices: readonly (readonly [value: number, text: string])[],
  first: number,
  choose: (value: number) => void,
): HTMLElement {
  const options = choices.map(([value, text]) => element('option', { selected: value === first }, text));
  const list = element(
    'select',
    { ariaLabel: label, onchange: () => choose(choices[list.selectedIndex][0]) },
    ...options,
  );
  return element('label', {}, `${label} `, list);
}

/** Run, step, reset and speed; how far the design has come; and its last failure. */
export class Toolbar {
  readonly root = element('div', { className: 'toolbar' });
  private readonly run = button('Pause', '', () => this.toggle());
  private readonly step = button('Step', '', () => this.act('s'));
  private readonly cycle = element('span', { id: 'cycle' });
  private readonly rate = element('span', { id: 'rate' });
  private readonly message = element('pre', { role: 'alert', tabIndex: 0 });
  private readonly notice = element('div', { className: 'notice failure', hidden: true }, this.message);
  private readonly hasClock: boolean;
  private state: Report['state'] = 'resetting';

  constructor(
    { title, clocks, realSpeed }: PanelData,
    private readonly runner: Runner,
  ) {
    this.hasClock = clocks.length > 0;
    const reset = button('Reset', '', () => this.act('r'));
    for (const [key, each] of Object.entries({ p: this.run, s: this.step, r: reset }))
      Object.assign(each, { title: `Key: ${key}`, ariaLabel: null, ariaKeyShortcuts: key });
    const speeds = SPEEDS.map((speed): [number, string] => [speed, formatHertz(speed)]).filter(
      ([speed]) => speed !== realSpeed,
    );
    if (realSpeed) speeds.push([realSpeed, `real time, ${formatHertz(realSpeed)}`]);
    const speed = chooser('Speed', [...speeds, [Infinity, 'full']], runner.speed, (chosen) => {
      runner.speed = chosen;
    });
    const controls = this.hasClock ? [this.run, this.step, reset, speed] : [reset];
    const progress = element('div', { className: 'progress' }, this.cycle, this.rate);
    const stops = element('input', { type: 'checkbox', checked: true });
    stops.onchange = () => {
      runner.stopsAtFailure = stops.checked;
    };
    if (this.hasClock) this.notice.append(element('label', {}, stops, ' Pause at a failure'));
    this.root.append(element('header', {}, element('h1', {}, title), ...controls, progress), this.notice);
  }

  /** Tells whether the key means anything. */
  act(key: string): boolean {
    if (key === 'r') this.reset();
    else if (!this.hasClock || this.state === 'finished') return false;
    else if (key === 'p') this.toggle();
    else if (key === 's') this.runner.step();
    else return false;
    this.draw();
    return true;
  }

  show({ cycle, state, failure }: Report): void {
    this.state = state;
    if (this.hasClock) this.cycle.textContent = `cycle ${cycle.toLocaleString('en')}`;
    if (failure) this.fail(failure);
    this.draw();
  }

  fail(message: string): void {
    this.message.textContent = message;
    this.notice.hidden = false;
  }

  private toggle(): void {
    this.runner.toggle();
    if (this.runner.isRunning) this.notice.hidden = true;
    this.draw();
  }

  private reset(): void {
    this.runner.reset();
    this.notice.hidden = true;
    this.state = 'resetting';
  }

  private draw(): void {
    const label = this.runner.isRunning ? 'Pause' : 'Run';
    // A new text node under the pointer would lose a click.
    if (this.run.textContent !== label) this.run.textContent = label;
    for (const each of [this.run, this.step]) each.disabled = this.state === 'finished';
    this.rate.textContent = this.describe();
  }

  private describe(): string {
    if (this.state !== 'ready') return this.state;
    if (!this.hasClock) return 'no running clock';
    if (!this.runner.isRunning) return 'paused';
    return this.runner.rate > 0 ? formatHertz(this.runner.rate) : 'running';
  }
}
