import type { Span } from '../../../compiler/source/span.js';
import type { Project } from '../project.js';
import type { Checked, Message } from '../worker/protocol.js';
import { element } from './dom.js';
import type { JobRunner } from './worker.js';

/** One of the tabs beside the editor. Only the one on show asks the worker for anything. */
export interface View {
  /** The project has no error. `checked` is the same object until the project changes. */
  update(project: Project, checked: Checked): Promise<void>;
  /** Another project was opened. */
  clear(): void;
}

/** What a view may ask of the playground. */
export interface ViewContext {
  readonly runner: JobRunner;
  /** Has the view on show updated again. */
  refresh(): void;
  goTo(span: Span): void;
}

/** A click on a message leads to its place, unless it selects text. */
export function messageBlocks(messages: readonly Message[], context: ViewContext): HTMLElement[] {
  return messages.map(({ severity, text, span }) => {
    const onclick = (): void => {
      if (span && !getSelection()?.toString()) context.goTo(span);
    };
    return element('pre', { className: `message ${severity}`, onclick }, text);
  });
}
