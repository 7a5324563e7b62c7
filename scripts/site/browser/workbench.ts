import type { Span } from '../../../compiler/source/span.js';
import type { Languages } from '../languages.js';
import type { Project } from '../project.js';
import type { Checked } from '../worker/protocol.js';
import { byId } from './dom.js';
import { Files } from './files.js';
import { outputsView } from './outputs.js';
import { SchematicsView } from './schematics.js';
import { TestsView } from './tests.js';
import { messageBlocks } from './view.js';
import type { View, ViewContext } from './view.js';
import { Abandoned, JobRunner } from './worker.js';

const TYPING_MILLISECONDS = 300;

type Tab = 'outputs' | 'tests' | 'schematics';
type State = 'working' | 'ready' | 'failed' | 'stopped';

/** The open project. After each edit it is checked, and then the view on show is brought up to date. */
export class Workbench implements ViewContext {
  readonly runner = new JobRunner();
  private readonly files: Files;
  private readonly views: Readonly<Record<Tab, View>>;
  private readonly top = byId<HTMLInputElement>('top');
  private readonly parameters = byId<HTMLInputElement>('parameters');
  private readonly fourState = byId<HTMLInputElement>('four-state');
  private tab: Tab = 'outputs';
  /** Missing from an edit until the next check. */
  private checked?: Checked;
  private isFresh = true;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    languages: Languages,
    private readonly onEdit: (project: Project) => void,
  ) {
    this.files = new Files(languages, () => this.edited());
    this.views = {
      outputs: outputsView(languages, this),
      tests: new TestsView(this),
      schematics: new SchematicsView(this),
    };
    for (const input of [this.top, this.parameters, this.fourState]) input.oninput = () => this.edited();
    for (const tab of Object.keys(this.views) as Tab[])
      byId(`show-${tab}`).onclick = () => {
        this.showTab(tab);
        this.refresh();
      };
    byId('format').onclick = () => this.work(() => this.format());
    byId('run').onclick = () => this.refresh();
    byId('stop').onclick = () => {
      clearTimeout(this.timer);
      this.runner.stop();
      this.setState('stopped', 'Stopped');
    };
  }

  get project(): Project {
    const { files, top, parameters, fourState } = this;
    return { files: files.all, top: top.value.trim(), parameters: parameters.value, fourState: fourState.checked };
  }

  open({ files, top = '', parameters = '', fourState = false }: Project): void {
    this.files.open(files);
    this.top.value = top;
    this.parameters.value = parameters;
    this.fourState.checked = fourState;
    this.checked = undefined;
    this.isFresh = true;
    byId('messages').replaceChildren();
    for (const view of Object.values(this.views)) view.clear();
    this.refresh();
  }

  refresh(): void {
    void this.work(() => this.update());
  }

  goTo(span: Span): void {
    this.files.goTo(span);
  }

  private edited(): void {
    this.checked = undefined;
    this.isFresh = false;
    this.onEdit(this.project);
    this.runner.abandon();
    this.setState('working', 'Working…');
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.refresh(), TYPING_MILLISECONDS);
  }

  /** Replaces whatever work is in progress. */
  private async work(task: () => Promise<void>): Promise<void> {
    clearTimeout(this.timer);
    this.runner.stop();
    this.setState('working', 'Working…');
    try {
      await task();
    } catch (error) {
      if (error instanceof Abandoned) return;
      const text = `hdlc could not finish: ${(error as Error).message}\nUnless the design is too large for a browser, this is a bug in hdlc.`;
      byId('messages').replaceChildren(...messageBlocks([{ severity: 'error', text, brief: text }], this));
      this.checked = undefined;
      this.setState('failed', 'Failed');
    }
  }

  private async update(): Promise<void> {
    const checked = this.checked ?? (await this.check());
    if (checked.messages.some(({ severity }) => severity === 'error')) return this.setState('failed', 'Has errors');
    await this.views[this.tab].update(this.project, checked);
    this.setState('ready', 'Up to date');
  }

  private async check(): Promise<Checked> {
    const checked = await this.runner.run('check', this.project);
    this.checked = checked;
    this.files.adopt(checked.borrowed);
    this.files.editor.mark(checked.messages);
    byId('messages').replaceChildren(...messageBlocks(checked.messages, this));
    // Many of the manual's examples are only a test.
    if (this.isFresh && !checked.hasDesign && checked.tests.length > 0) this.showTab('tests');
    return checked;
  }

  /** A file with a syntax error stays as it is, and the check shows why. */
  private async format(): Promise<void> {
    const file = this.files.shown;
    const text = file.path.endsWith('.hdl') ? await this.runner.run('format', file) : undefined;
    if (text !== undefined && text !== file.text && file === this.files.shown) this.files.editor.replace(text);
    else await this.update();
  }

  private showTab(shown: Tab): void {
    this.tab = shown;
    for (const tab of Object.keys(this.views)) {
      byId(tab).hidden = tab !== shown;
      byId(`show-${tab}`).ariaPressed = String(tab === shown);
    }
  }

  private setState(state: State, text: string): void {
    byId('workbench').dataset.state = state;
    byId('status').textContent = text;
    byId<HTMLButtonElement>('stop').disabled = state !== 'working';
    byId('stop').hidden = state === 'stopped';
    byId('run').hidden = state !== 'stopped';
  }
}
