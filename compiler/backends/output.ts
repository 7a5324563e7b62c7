/** A file that a backend made. `path` is relative to the output folder and stays inside it. */
export interface OutputFile {
  readonly path: string;
  readonly text: string;
}
