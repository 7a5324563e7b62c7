/** All that the compiler knows of the outside world. */
export interface FileReader {
  /** The file's bytes, or `undefined` if there is no such file. Throws an `Error` that says why if it is unreadable. */
  read(path: string): Uint8Array | undefined;
  /** One name for all paths to the same file, so that it loads once. Defaults to the normalised path. */
  identify?(path: string): string;
  /** The folder of an installed package, as a file that asks for it would find it. */
  findPackage?(name: string, from: string): string | undefined;
  /** The folder that `require "std/..."` reads from. */
  readonly library?: string;
}
