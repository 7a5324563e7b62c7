// What was typed. The first edit of a sample or a link starts a draft of its own, so nothing that is opened replaces one.
import type { Project } from '../project.js';
import { parseProject } from './link.js';

const KEY_PREFIX = 'hdlc-draft-';

export interface Draft {
  /** When it was started, in milliseconds. */
  readonly id: number;
  readonly project: Project;
}

export class Drafts {
  /** The JSON of each draft as this tab last saw it in the browser's storage. */
  private readonly seen = new Map<number, string | null>();
  /** Those that the storage refused, since it is full or switched off. */
  private readonly unsaved = new Map<number, Project>();

  get isSaved(): boolean {
    return this.unsaved.size === 0;
  }

  /** The newest first. */
  list(): Draft[] {
    const keys = tolerant(() => Object.keys(localStorage)) ?? [];
    const stored = keys.filter((key) => key.startsWith(KEY_PREFIX)).map((key) => Number(key.slice(KEY_PREFIX.length)));
    const ids = [...new Set([...stored, ...this.unsaved.keys()])].sort((a, b) => b - a);
    return ids.flatMap((id) => {
      const project = this.unsaved.get(id) ?? tolerant(() => parseProject(read(id)!));
      return project ? { id, project } : [];
    });
  }

  open(id: number): Project | undefined {
    this.seen.set(id, read(id));
    return this.list().find((draft) => draft.id === id)?.project;
  }

  /** Gives the draft's id, which is new if it had none or if another tab has changed it meanwhile. */
  save(project: Project, id?: number): number {
    const isOwn = id !== undefined && read(id) === (this.seen.get(id) ?? null);
    const saved = isOwn ? id : Math.max(Date.now(), (this.list()[0]?.id ?? 0) + 1);
    const json = JSON.stringify(project);
    try {
      localStorage.setItem(KEY_PREFIX + saved, json);
      this.seen.set(saved, json);
      this.unsaved.delete(saved);
    } catch {
      this.unsaved.set(saved, project);
    }
    return saved;
  }

  remove(id: number): void {
    this.unsaved.delete(id);
    tolerant(() => localStorage.removeItem(KEY_PREFIX + id));
  }
}

function read(id: number): string | null {
  return tolerant(() => localStorage.getItem(KEY_PREFIX + id)) ?? null;
}

/** With storage switched off, even naming `localStorage` throws. */
function tolerant<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
