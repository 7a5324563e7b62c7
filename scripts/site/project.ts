// What the build, the playground and its worker pass to each other.

export interface ProjectFile {
  /** As in the repository, so that a sample or an example finds the files that it names. */
  readonly path: string;
  readonly text: string;
}

/** All that a link or a draft holds. */
export interface Project {
  /** The first is the one that is compiled. */
  readonly files: readonly ProjectFile[];
  /** As `--top`, `-p` and `--four-state`. */
  readonly top?: string;
  readonly parameters?: string;
  readonly fourState?: boolean;
}

/** In a link, this is followed by a project's JSON, deflated and in base64url. */
export const CODE_PREFIX = '#code=';

export interface Sample extends ProjectFile {
  readonly group: string;
  readonly title: string;
}

/** The text under one heading, which is what a search finds. */
export interface Section {
  readonly url: string;
  readonly page: string;
  readonly heading: string;
  readonly text: string;
}
