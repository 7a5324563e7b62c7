import type { Project } from '../project.js';
import type { Checked, TestReport } from '../worker/protocol.js';
import { byId, element } from './dom.js';
import { messageBlocks } from './view.js';
import type { View, ViewContext } from './view.js';

const NO_TESTS = 'There is no test to run. Write one between `test "name" do` and `end`.';

function isOpen(report?: TestReport): boolean {
  return !report || report.status === 'running';
}

function summaryOf({ status, cycles }: TestReport): string {
  const count = `${cycles.toLocaleString('en')} ${cycles === 1 ? 'cycle' : 'cycles'}`;
  return status === 'not run' ? status : `${status === 'running' ? 'so far' : status}, ${count}`;
}

/** Runs every test, and shows the printed lines and the waveform of one. Only that one is recorded, which is slower. */
export class TestsView implements View {
  private checked?: Checked;
  private reports: (TestReport | undefined)[] = [];
  private rows: HTMLButtonElement[] = [];
  /** The name of the test that the reader chose. Without one, the first that fails is shown. */
  private chosen?: string;
  private shownPage?: string;

  constructor(private readonly context: ViewContext) {}

  async update(project: Project, checked: Checked): Promise<void> {
    if (checked !== this.checked) this.list(checked);
    this.draw();
    const { runner } = this.context;
    for (let index = this.due(); index >= 0; index = this.due()) {
      const take = (report: TestReport): void => {
        this.reports[index] = report;
        this.draw(index);
      };
      // A test that is run again to be recorded keeps its verdict meanwhile.
      runner.onProgress = isOpen(this.reports[index]) ? take : undefined;
      take(await runner.run('test', project, index, index === this.selected));
    }
  }

  clear(): void {
    this.chosen = undefined;
    this.list(undefined);
    this.draw();
  }

  private get selected(): number {
    const chosen = this.checked?.tests.findIndex((name) => name === this.chosen) ?? -1;
    if (chosen >= 0) return chosen;
    const failed = this.reports.findIndex((report) => report?.status === 'failed');
    return Math.max(failed, 0);
  }

  /** The test to run next, or -1. */
  private due(): number {
    const { reports, selected } = this;
    const lacksPage = reports[selected]?.status !== 'not run' && !reports[selected]?.page;
    return reports.length > 0 && lacksPage ? selected : reports.findIndex(isOpen);
  }

  private list(checked?: Checked): void {
    const tests = checked?.tests ?? [];
    this.checked = checked;
    this.reports = tests.map(() => undefined);
    this.rows = tests.map((name) => {
      const onclick = (): void => {
        this.chosen = name;
        this.context.refresh();
      };
      return element('button', { onclick }, element('span', {}, name), element('small'));
    });
    const notes = checked && tests.length === 0 ? [element('p', {}, NO_TESTS)] : [];
    byId('test-list').replaceChildren(...this.rows, ...notes);
  }

  /** `changed` is the only test that has news, if there is one. */
  private draw(changed?: number): void {
    const { selected } = this;
    this.rows.forEach((row, index) => {
      const report = this.reports[index];
      row.ariaPressed = String(index === selected);
      row.dataset.status = report?.status ?? '';
      row.lastChild!.textContent = report ? summaryOf(report) : '';
    });
    if (changed !== undefined && changed !== selected) return;
    const { messages = [], printed = '', page } = this.reports[selected] ?? {};
    const lines = printed ? [element('pre', { className: 'message' }, printed)] : [];
    byId('test-notes').replaceChildren(...messageBlocks(messages, this.context), ...lines);
    if (page === this.shownPage) return;
    this.shownPage = page;
    // A new frame each time, since loading another page into one would add to the browser's history.
    const frame = element('iframe', { title: 'Waveform', srcdoc: page });
    frame.sandbox.add('allow-scripts');
    byId('waveform').replaceChildren(...(page ? [frame] : []));
  }
}
