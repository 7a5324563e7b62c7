import { EditorState } from '@codemirror/state';
import { EditorView } from '@codemirror/view';
import type { Languages } from '../languages.js';
import type { Project, ProjectFile } from '../project.js';
import { OUTPUTS } from '../worker/protocol.js';
import type { Output } from '../worker/protocol.js';
import { button, byId, element, offer } from './dom.js';
import { fileState } from './editor.js';
import { messageBlocks } from './view.js';
import type { View, ViewContext } from './view.js';

/** One output, in the language that its list chooses. */
class OutputPane implements View {
  readonly root: HTMLElement;
  private readonly target = element('select', { ariaLabel: 'Output' });
  private readonly paths = element('select', { ariaLabel: 'File', hidden: true, onchange: () => this.draw() });
  private readonly save = button('Save', 'Save this file', () => this.download());
  private readonly notes = element('div', { className: 'notes' });
  private readonly viewer = new EditorView();
  private files: readonly ProjectFile[] = [];
  private shown?: ProjectFile;

  constructor(
    first: Output,
    private readonly languages: Languages,
    private readonly context: ViewContext,
  ) {
    for (const [target, title] of Object.entries(OUTPUTS))
      this.target.add(new Option(title, target, false, target === first));
    this.target.onchange = () => context.refresh();
    const bar = element('div', { className: 'bar' }, this.target, this.paths, this.save);
    this.root = element('div', { className: 'output' }, bar, this.notes, this.viewer.dom);
  }

  async update(project: Project): Promise<void> {
    const { files, messages } = await this.context.runner.run('emit', project, this.target.value as Output);
    this.notes.replaceChildren(...messageBlocks(messages, this.context));
    this.offer(files);
  }

  clear(): void {
    this.notes.replaceChildren();
    this.offer([]);
  }

  private offer(files: readonly ProjectFile[]): void {
    this.files = files;
    // Modules come after those that they use, so the top is the last file of code.
    const top = files.findLast(({ path }) => /\.(s?v|vhd|c|py|m?js)$/.test(path)) ?? files[0];
    offer(
      this.paths,
      files.map(({ path }) => path),
      top?.path,
    );
    this.draw();
  }

  private draw(): void {
    const before = this.shown;
    const file = this.files.find(({ path }) => path === this.paths.value);
    this.shown = file;
    this.save.hidden = !file;
    this.viewer.dom.classList.toggle('empty', !file);
    if (file?.path === before?.path && file?.text === before?.text) return;
    const { scrollTop } = this.viewer.scrollDOM;
    this.viewer.setState(fileState(file ?? { path: '', text: '' }, this.languages, EditorState.readOnly.of(true)));
    this.viewer.scrollDOM.scrollTop = file?.path === before?.path ? scrollTop : 0;
  }

  private download(): void {
    const { path, text } = this.shown!;
    const href = URL.createObjectURL(new Blob([text], { type: 'application/octet-stream' }));
    element('a', { href, download: path }).click();
    URL.revokeObjectURL(href);
  }
}

/** Two outputs, side by side. */
export function outputsView(languages: Languages, context: ViewContext): View {
  const panes = [new OutputPane('verilog', languages, context), new OutputPane('vhdl', languages, context)];
  byId('outputs').append(...panes.map(({ root }) => root));
  return {
    async update(project) {
      for (const pane of panes) await pane.update(project);
    },
    clear: () => panes.forEach((pane) => pane.clear()),
  };
}
