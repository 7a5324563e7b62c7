import { dirname, isAbsolute, join, normalize, sep } from 'node:path';
import { Importer } from '../import/index.js';
import type { ImportOptions, Language } from '../import/index.js';
import { decodeSource } from '../source/decode.js';
import { DesignError, errorAt } from '../source/diagnostic.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { FileReader } from '../source/files.js';
import { limitHint } from '../source/limits.js';
import type { Limits } from '../source/limits.js';
import { getOrAdd, once } from '../source/maps.js';
import { packageFile } from '../source/packages.js';
import type { SourceFile, Span } from '../source/span.js';
import type { ParseResult } from '../syntax/ast.js';
import { Globals } from './globals.js';
import type { Budget } from './reporting/budget.js';
import { Scope } from './values/scope.js';

/**
 * Which `extern module`s with no model have their source translated: all, or only those that lack one of the languages
 * in which the design is to be written. A diagnostic is the reason to give why none can be.
 */
export type BoxSources = 'run' | { readonly copiedInto: readonly Language[] } | Diagnostic;

export interface LoaderOptions extends ImportOptions {
  readonly files?: FileReader;
  readonly boxSources?: BoxSources;
  readonly parse: (file: SourceFile, limits: Limits) => ParseResult;
}

// prettier-ignore
export const LIBRARY_FILES = ['arbiter', 'axi', 'axi_stream', 'bus', 'cdc', 'checkers', 'coding', 'ecp5', 'fifo', 'ice40', 'linear', 'memory', 'ports', 'properties', 'serial', 'stream', 'timing', 'uart', 'vendor'];

const LIBRARY_HINT = `the standard library has ${LIBRARY_FILES.map((file) => `std/${file}`).join(', ')}`;

interface FoundFile {
  readonly path: string;
  readonly bytes: Uint8Array;
}

/** Finds, decodes and parses the files of one compilation. */
export class Loader {
  readonly sources = new Map<string, SourceFile>();
  readonly trees = new Map<string, ParseResult>();
  readonly dependencies = new Set<string>();
  /** Where each file has put its names, by the file's identity. */
  readonly loaded = new Map<string, Globals>();
  readonly loading: { readonly identity: string; readonly path: string; readonly requiredAt?: Span }[] = [];
  readonly libraryScope = new Scope(undefined, { boundary: true });
  private readonly user = new Globals(this.libraryScope);
  readonly userScope = this.user.scope;
  /** A file could not be loaded, so an unknown name is no news. */
  isIncomplete = false;

  readonly importer = once(() => new Importer(this.textAt.bind(this), this.identify.bind(this), this.options));

  private readonly libraryPaths = new Set<string>();
  /** By the identity of the package's folder. */
  private readonly packages = new Map<string, Globals>();
  private readonly packagedPaths = new Map<string, Globals>();

  constructor(readonly options: LoaderOptions) {}

  isLibrary(path: string): boolean {
    return this.libraryPaths.has(path);
  }

  isPackaged(path: string): boolean {
    return this.packagedPaths.has(path);
  }

  globalsOf(path: string): Globals {
    return this.packagedPaths.get(path) ?? this.user;
  }

  isInMainFile(): boolean {
    return this.loading.length === 1;
  }

  identify(path: string): string {
    return this.options.files?.identify?.(path) ?? normalize(path);
  }

  parse(file: SourceFile): ParseResult {
    const result = this.options.parse(file, this.options.limits);
    this.sources.set(file.path, file);
    this.trees.set(file.path, result);
    return result;
  }

  /** The bytes at a path, if there is a file. */
  read(path: string, span?: Span): Uint8Array | undefined {
    this.dependencies.add(path);
    try {
      const bytes = this.options.files?.read(path);
      this.checkSize(path, bytes?.length ?? 0, span);
      return bytes;
    } catch (error) {
      if (error instanceof DesignError) throw new DesignError({ ...error.diagnostic, span });
      throw new DesignError(errorAt(span, 'file', `cannot read ${path}: ${(error as Error).message}`));
    }
  }

  checkSize(path: string, size: number, span?: Span): void {
    const { fileSize } = this.options.limits;
    if (size > fileSize)
      throw new DesignError(
        errorAt(span, 'limit', `${path} has more than ${fileSize} bytes`, { hint: limitHint('fileSize') }),
      );
  }

  findSource(budget: Budget, name: string, span: Span): { file: SourceFile; identity: string } {
    const fileName = name.endsWith('.hdl') ? name : `${name}.hdl`;
    const library = this.options.files?.library;
    const isStandard = name.startsWith('std/');
    const inLibrary =
      library === undefined
        ? []
        : [join(library, fileName.slice('std/'.length))].filter((path) => path.startsWith(normalize(library + sep)));
    const { path, bytes } = isStandard
      ? (this.first(budget, inLibrary, span) ?? refuseMissing(budget, name, span, LIBRARY_HINT))
      : this.find(budget, fileName, span);
    if (isStandard || this.isLibrary(span.file)) this.libraryPaths.add(path);
    return { file: decodeSource(path, bytes), identity: this.identify(path) };
  }

  /** The files of the standard library whose text defines a name, as `require` spells them. */
  libraryFilesDefining(name: string): string[] {
    const { files } = this.options;
    const definition = new RegExp(
      `^((def|module|channel|bundle) ${name.replace('?', '')}\\b|${name.replace('?', '')} =)`,
      'm',
    );
    const found = LIBRARY_FILES.filter(
      (file) =>
        files?.library && definition.test(new TextDecoder().decode(files.read(join(files.library, `${file}.hdl`)))),
    );
    return found.map((file) => `std/${file}`);
  }

  /** The first file that there is of those in `pathsFor`. */
  find(budget: Budget, name: string, span: Span): FoundFile {
    const paths = this.pathsFor(name, span);
    const found = this.first(budget, paths, span);
    if (!found) {
      this.awaitPackage(name, span);
      return refuseMissing(budget, name, span, `looked for ${paths.join(', ')}; ${this.remedy(name, span)}`);
    }
    const { folder, path } = packageFile(this.options.files, name, span.file);
    const home = folder && found.path === path ? this.packageAt(folder) : this.packagedPaths.get(span.file);
    if (home && !this.loaded.has(this.identify(found.path))) this.packagedPaths.set(found.path, home);
    return found;
  }

  readText(budget: Budget, name: string, span: Span): SourceFile {
    const { path, bytes } = this.find(budget, name, span);
    const file = decodeSource(path, bytes);
    this.sources.set(path, file);
    return file;
  }

  /** Whether `find` would find it. */
  has(name: string, span: Span): boolean {
    return this.pathsFor(name, span).some((path) => this.read(path, span));
  }

  private textAt(path: string, span?: Span): SourceFile | undefined {
    const bytes = this.read(path, span);
    if (bytes) this.sources.set(path, decodeSource(path, bytes));
    return bytes && this.sources.get(path);
  }

  /** Beside the file that asks, in each included folder, and in a package. */
  private pathsFor(name: string, span: Span): string[] {
    if (isAbsolute(name)) return [name];
    const included = this.options.include.map((folder) => join(folder, name));
    const { path } = packageFile(this.options.files, name, span.file);
    const packaged = path ? [path] : [];
    // A project's folders must not replace what a package depends on.
    const others = this.isPackaged(span.file) ? [...packaged, ...included] : [...included, ...packaged];
    return [join(dirname(span.file), name), ...others];
  }

  /** Looks wherever npm could put a missing package, so that those who watch the dependencies see it come. */
  private awaitPackage(name: string, span: Span): void {
    const { files } = this.options;
    const { packageName, folder } = packageFile(files, name, span.file);
    if (!packageName || folder || !files?.findPackage) return;
    for (let above = this.identify(span.file); dirname(above) !== above; above = dirname(above))
      this.read(join(dirname(above), 'node_modules', name), span);
  }

  /** What to do if there is no such file. */
  private remedy(name: string, span: Span): string {
    const { files } = this.options;
    const stem = name.replace(/\.hdl$/, '');
    const asPackage = packageFile(files, `${stem}/FILE`, span.file);
    if (asPackage.folder && asPackage.packageName === stem)
      return `name a file of that package, as in \`require "${stem}/FILE"\``;
    const { packageName, folder } = packageFile(files, name, span.file);
    const install = packageName && !folder ? `, or install the package \`${packageName}\`` : '';
    return `add a folder with \`-I\`${install}`;
  }

  private packageAt(folder: string): Globals {
    return getOrAdd(this.packages, this.identify(folder), () => new Globals(this.libraryScope));
  }

  private first(budget: Budget, paths: readonly string[], span: Span): FoundFile | undefined {
    for (const path of paths) {
      const bytes = this.read(path, span);
      budget.work((bytes?.length ?? 0) / 16 + 500);
      if (bytes) return { path, bytes };
    }
    return undefined;
  }
}

function refuseMissing(budget: Budget, name: string, span: Span, hint: string): never {
  return budget.reporter.fail(span, 'file', `cannot find ${JSON.stringify(name)}`, { hint });
}
