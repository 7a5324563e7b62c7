import type { Span } from '../source/span.js';

/** Hears of every name that elaboration defines or looks up, as often as it runs. An editor listens. */
export type Observer = (sighting: Sighting) => void;

export interface Sighting {
  readonly span: Span;
  /** Where the name was defined; missing for a built-in one. Equal to `span` at the definition itself. */
  readonly definition?: Span;
  /** The value's type and range, or the value itself if it is known. */
  readonly describe: () => string;
  /** The ports, fields and methods that may follow a dot. */
  readonly members: () => readonly string[];
}
