import type { Span } from '../../../compiler/source/span.js';
import type { Languages } from '../languages.js';
import type { ProjectFile } from '../project.js';
import { button, byId } from './dom.js';
import { Editor } from './editor.js';

/** A project's files: their tabs, and the editor under them. */
export class Files {
  readonly editor: Editor;
  all: readonly ProjectFile[] = [];

  constructor(
    languages: Languages,
    private readonly onEdit: () => void,
  ) {
    this.editor = new Editor(byId('editor'), languages, (edited) => {
      this.all = this.all.map((file) => (file.path === edited.path ? edited : file));
      onEdit();
    });
  }

  get shown(): ProjectFile {
    return this.all.find(({ path }) => path === this.editor.path)!;
  }

  open(files: readonly ProjectFile[]): void {
    this.all = files;
    this.editor.forget();
    this.show(files[0]);
  }

  /** Adds files without that counting as an edit. */
  adopt(files: readonly ProjectFile[]): void {
    this.all = [...this.all, ...files];
    if (files.length > 0) this.drawTabs();
  }

  goTo({ file: path, start }: Span): void {
    const file = this.all.find((each) => each.path === path);
    if (!file) return;
    this.show(file);
    this.editor.goTo(start);
  }

  /** That of the first file, with its last slash. */
  private get folder(): string {
    return this.all[0].path.replace(/[^/]*$/, '');
  }

  private show(file: ProjectFile): void {
    this.editor.show(file);
    this.drawTabs();
  }

  private drawTabs(): void {
    const tabs = this.all.flatMap(({ path }, position) => {
      const name = path.startsWith(this.folder) ? path.slice(this.folder.length) : path;
      const tab = button(name, path, () => this.show(this.all[position]));
      tab.ariaPressed = String(path === this.editor.path);
      if (position === 0 || path !== this.editor.path) return tab;
      return [tab, button('×', `Remove ${name}`, () => this.remove(path))];
    });
    byId('files').replaceChildren(
      ...tabs,
      button('+', 'Add a file', () => this.add()),
    );
  }

  private add(): void {
    const name = prompt('The new file’s name, for `require`:', 'part.hdl')?.trim();
    if (!name) return;
    const path = this.folder + (name.includes('.') ? name : `${name}.hdl`);
    const known = this.all.find((file) => file.path === path);
    if (known) return this.show(known);
    this.all = [...this.all, { path, text: '' }];
    this.show(this.all.at(-1)!);
    this.onEdit();
  }

  private remove(path: string): void {
    if (this.shown.text.trim() && !confirm(`Remove ${path} and its text?`)) return;
    this.all = this.all.filter((file) => file.path !== path);
    this.editor.forget(path);
    this.show(this.all[0]);
    this.onEdit();
  }
}
