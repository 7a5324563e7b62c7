// The panel's code in the browser, which has a `tsconfig.json` of its own. Controls send orders through the `Runner`,
// and each report that comes back is shown.
import { element } from '../../waveform/page/viewer/dom.js';
import { formatTime } from '../../waveform/page/viewer/timeline.js';
import type { PanelData, Report } from '../data.js';
import { scrollingText, widgetsOf } from './parts.js';
import { Ports } from './ports.js';
import { Runner } from './runner.js';
import { Toolbar } from './toolbar.js';
import { RollingWaveform } from './waveform.js';

/** Nothing if it would be empty. */
function card(title: string, content: readonly HTMLElement[], className = ''): HTMLElement[] {
  if (content.length === 0) return [];
  return [element('section', { className, ariaLabel: title }, element('h2', {}, title), ...content)];
}

function column(...cards: HTMLElement[][]): HTMLElement {
  return element('div', { className: 'column' }, ...cards.flat());
}

function clockNote({ clocks }: PanelData): HTMLElement[] {
  const periods = clocks.map(({ name, picoseconds }) => `${name}, ${formatTime(Math.round(picoseconds))}`);
  return clocks.length > 1
    ? [element('small', {}, `Clocks: ${periods.join('; ')}. Cycles are those of the first.`)]
    : [];
}

function open({ panel, worker }: { panel: PanelData; worker: string }): void {
  const show = (report: Report): void => {
    toolbar.show(report);
    ports.show(report);
    widgets.forEach((widget, position) => widget.show(report.parts[position]));
    if (report.printed) printedCard[0].hidden = false;
    showPrinted(report.printed);
    waveform.show(report.waves);
  };
  const runner = new Runner(panel, worker, show, (message) =>
    toolbar.fail(`This browser cannot run the design: ${message}`),
  );
  const toolbar = new Toolbar(panel, runner);
  const ports = new Ports(panel, runner.send);
  const widgets = widgetsOf(panel, runner.send);
  const waveform = new RollingWaveform(panel, runner);
  const [printed, showPrinted] = scrollingText('Printed lines');
  const printedCard = card('Printed', [printed], 'wide');
  printedCard[0].hidden = true;

  const buttons = widgets.flatMap(({ title, content }) => (title ? [] : content));
  const buttonRow = buttons.length > 0 ? [element('div', { className: 'buttons' }, ...buttons)] : [];
  const inputs = card('Inputs', [...ports.list((port) => port.isInput), ...buttonRow, ...clockNote(panel)]);
  const outputs = card(
    'Outputs',
    ports.list((port) => !port.isInput && !port.pin),
  );
  const pins = card(
    'Pins',
    ports.list((port) => port.pin !== undefined),
  );
  const parts = widgets.flatMap(({ title, content }) => (title ? card(title, content) : []));
  const columns =
    parts.length > 0 ? [column(parts), column(inputs, outputs, pins)] : [column(inputs, pins), column(outputs)];
  const waves = card('Waveform', panel.traced.length > 0 ? waveform.content : [], 'wide');
  document.title = panel.title;
  document.body.replaceChildren(
    toolbar.root,
    element('div', { className: 'cards', role: 'main' }, ...columns, ...printedCard, ...waves),
  );
  document.addEventListener('keydown', (event) => {
    const isTyping = event.target instanceof Element && event.target.matches('input:not([type]), textarea, select');
    if (!isTyping && !event.ctrlKey && !event.metaKey && !event.altKey && toolbar.act(event.key))
      event.preventDefault();
  });
}

open(JSON.parse(document.getElementById('data')!.textContent!));
