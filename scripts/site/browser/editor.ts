// CodeMirror, as the editor of a project's files and as the viewer of an output.
import { defaultKeymap, history, historyKeymap, indentWithTab } from '@codemirror/commands';
import { bracketMatching, indentOnInput, syntaxHighlighting } from '@codemirror/language';
import { lintGutter, lintKeymap, setDiagnostics } from '@codemirror/lint';
import { searchKeymap } from '@codemirror/search';
import { EditorState } from '@codemirror/state';
import type { Extension } from '@codemirror/state';
import { EditorView, highlightActiveLine, keymap, lineNumbers } from '@codemirror/view';
import { classHighlighter } from '@lezer/highlight';
import type { Languages } from '../languages.js';
import type { ProjectFile } from '../project.js';
import type { Message } from '../worker/protocol.js';

export function fileState({ path, text }: ProjectFile, languages: Languages, more: Extension): EditorState {
  const extensions = [
    lineNumbers(),
    syntaxHighlighting(classHighlighter),
    languages.get(path.split('.').at(-1)!) ?? [],
    keymap.of([...defaultKeymap, ...searchKeymap]),
    EditorView.contentAttributes.of({ 'aria-label': path }),
    more,
  ];
  return EditorState.create({ doc: text, extensions });
}

/** Shows one file at a time. Each keeps its own cursor and history. */
export class Editor {
  path = '';
  private readonly view: EditorView;
  private readonly states = new Map<string, EditorState>();
  private readonly editing: Extension;
  private messages: readonly Message[] = [];

  constructor(
    parent: HTMLElement,
    private readonly languages: Languages,
    onEdit: (file: ProjectFile) => void,
  ) {
    this.view = new EditorView({ parent });
    this.editing = [
      history(),
      indentOnInput(),
      bracketMatching(),
      highlightActiveLine(),
      lintGutter(),
      EditorView.lineWrapping,
      keymap.of([...historyKeymap, ...lintKeymap, indentWithTab]),
      EditorView.updateListener.of(({ docChanged, state }) => {
        this.states.set(this.path, state);
        if (!docChanged) return;
        this.messages = [];
        onEdit({ path: this.path, text: state.doc.toString() });
      }),
    ];
  }

  show(file: ProjectFile): void {
    this.path = file.path;
    this.view.setState(this.states.get(file.path) ?? fileState(file, this.languages, this.editing));
    this.mark(this.messages);
  }

  /** Drops what it keeps of a file, or of all. */
  forget(path?: string): void {
    if (path === undefined) this.states.clear();
    else this.states.delete(path);
    this.messages = [];
  }

  mark(messages: readonly Message[]): void {
    this.messages = messages;
    const diagnostics = messages.flatMap(({ span, severity, brief }) =>
      span?.file === this.path
        ? { from: this.inside(span.start), to: this.inside(span.end), severity, message: brief }
        : [],
    );
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** As an edit that can be undone. */
  replace(text: string): void {
    const { doc, selection } = this.view.state;
    const anchor = Math.min(selection.main.head, text.length);
    this.view.dispatch({ changes: { from: 0, to: doc.length, insert: text }, selection: { anchor } });
  }

  goTo(position: number): void {
    this.view.dispatch({ selection: { anchor: this.inside(position) }, scrollIntoView: true });
    this.view.focus();
  }

  private inside(position: number): number {
    return Math.min(position, this.view.state.doc.length);
  }
}
