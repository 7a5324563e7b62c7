import type { Project, ProjectFile } from '../project.js';
import { byId, offer } from './dom.js';
import { messageBlocks } from './view.js';
import type { View, ViewContext } from './view.js';

const FITTED = '<style>svg { display: block; margin: auto; max-width: var(--fit); height: auto }</style>';

/** The schematics and state diagrams. */
export class SchematicsView implements View {
  private readonly paths = byId<HTMLSelectElement>('drawings');
  /** A drawing has styles of its own, which a shadow root keeps from the page. */
  private readonly sheet = byId('drawing').attachShadow({ mode: 'open' });
  private files: readonly ProjectFile[] = [];

  constructor(private readonly context: ViewContext) {
    this.paths.onchange = () => this.draw();
    this.sheet.addEventListener('click', (event) => {
      event.preventDefault();
      const path = (event.target as Element).closest('a')?.getAttribute('href');
      if (!this.files.some((file) => file.path === path)) return;
      this.paths.value = path!;
      this.draw();
    });
  }

  async update(project: Project): Promise<void> {
    const { files, messages } = await this.context.runner.run('emit', project, 'svg');
    byId('drawing-notes').replaceChildren(...messageBlocks(messages, this.context));
    this.offer(files);
  }

  clear(): void {
    byId('drawing-notes').replaceChildren();
    this.offer([]);
  }

  private offer(files: readonly ProjectFile[]): void {
    this.files = files;
    const paths = files.map(({ path }) => path);
    // The top is the last module, and a state diagram's name has two dots.
    offer(this.paths, paths, paths.findLast((path) => path.split('.').length === 2) ?? paths[0]);
    this.draw();
  }

  /** The backend escapes the design's text, and the page's policy would stop a script or a request in any case. */
  private draw(): void {
    this.sheet.innerHTML = FITTED + (this.files.find(({ path }) => path === this.paths.value)?.text ?? '');
  }
}
