/** Has Yosys expand includes and macros, so that only the code which is in force is examined. */
import { dirname } from 'node:path';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { Span } from '../../source/span.js';
import type { Yosys } from '../yosys.js';
import { findFile, toolPath, notFound } from './files.js';
import type { ReadText } from './files.js';
import { Listing } from './listing.js';
import type { Origin } from './listing.js';
import { INERT, STRING } from './tokens.js';

/** The text of a file, or of a string in a `.hdl` file. */
export interface Written {
  readonly path: string;
  readonly listing: Listing;
}

export interface Preprocessing {
  readonly read: ReadText;
  readonly yosys: Yosys;
  readonly folders: readonly string[];
  /** As `NAME` or `NAME=VALUE`. */
  readonly defines: readonly string[];
  /** Files whose macros hold here too. */
  readonly earlier: readonly Written[];
  readonly at?: Span;
}

export interface Preprocessed {
  readonly listing: Listing;
  /** By the names that the source gives them. */
  readonly includes: ReadonlyMap<string, Written>;
}

const DIRECTIVE = new RegExp(`${INERT.source}|${STRING.source}|(\`)(?:include\\s*"([^"\\n]*)")?`, 'g');
const BOUNDARY = 'hdlc_boundary';

function hasDirectives(text: string): boolean {
  return text.includes('`') && [...text.matchAll(DIRECTIVE)].some((found) => found[1]);
}

export function macroLines(defines: readonly string[]): string[] {
  return defines.map((define) =>
    `\`define ${define.includes('=') ? define.replace('=', ' ') : `${define} 1`}`.replace(/\s*\n/g, ' '),
  );
}

export function preprocess(sources: readonly Written[], options: Preprocessing): Preprocessed {
  if (!sources.some(({ listing }) => hasDirectives(listing.text))) {
    return { listing: Listing.joining(sources.map(({ listing }) => listing)), includes: new Map() };
  }
  return new Preprocessor(options).run(sources);
}

class Preprocessor {
  private readonly files: Record<string, string> = {};
  private readonly handed = new Map<string, Written>();
  private readonly keys = new Map<string | Written, string>();
  /** The names that the source gives each handed file. */
  private readonly names = new Map<string, Set<string>>();

  constructor(private readonly options: Preprocessing) {}

  run(sources: readonly Written[]): Preprocessed {
    const { yosys, defines, earlier, at, read } = this.options;
    const include = (source: Written): string => `\`include "${this.hand(source)}"`;
    // The first word is no Verilog, so that Yosys stops once it has shown the text.
    const main = [
      ')',
      '`undef YOSYS',
      ...macroLines(defines),
      ...earlier.map(include),
      BOUNDARY,
      ...sources.map(include),
    ];
    this.files['hdlc.v'] = `${main.join('\n')}\n`;
    for (;;) {
      const log = yosys.expand(this.files, 'hdlc.v', at);
      const dump = new RegExp(`^${BOUNDARY}\\n([^]*)\\n-- END OF DUMP --$`, 'm').exec(log);
      if (!dump) {
        const message = /ERROR: (.*?)[.!]?$/m.exec(log)?.[1] ?? 'a conditional or a comment is never closed';
        throw new DesignError(
          errorAt(sources[0].listing.lineSpan(1) ?? at, 'syntax', `Yosys cannot preprocess this Verilog: ${message}`),
        );
      }
      const result = this.listingOf(dump[1]);
      const missing = /`file_notfound (.*)/.exec(result.listing.text);
      if (!missing) return result;
      // The name came from a macro, or there is no such file.
      const [name, place] = [missing[1].trim(), result.listing.span(missing.index, missing.index)];
      const folders = [dirname(place?.file ?? '.'), ...this.options.folders];
      const file = toolPath(name) in this.files ? undefined : findFile(read, name, folders, place);
      if (!file) throw notFound(name, folders, place);
      this.files[toolPath(name)] =
        `\`include "${this.handInclude(name, { path: file.path, listing: Listing.of(file) })}"\n`;
    }
  }

  /** Each file gets a plain name, and its includes are renamed to match. */
  private hand(source: Written, identity: string | Written = source): string {
    if (this.keys.has(identity)) return this.keys.get(identity)!;
    const key = `hdlc_${this.keys.size}.v`;
    this.keys.set(identity, key);
    this.handed.set(key, source);
    const folders = [dirname(source.path), ...this.options.folders];
    this.files[key] = source.listing.text.replace(
      DIRECTIVE,
      (text, _tick, name: string | undefined, offset: number) => {
        const file =
          name && findFile(this.options.read, name, folders, source.listing.span(offset, offset + text.length));
        return file ? `\`include "${this.handInclude(name, { path: file.path, listing: Listing.of(file) })}"` : text;
      },
    );
    return key;
  }

  private handInclude(name: string, source: Written): string {
    const key = this.hand(source, source.path);
    this.names.set(key, (this.names.get(key) ?? new Set<string>()).add(name));
    return key;
  }

  /** Yosys marks where each file starts and ends, and keeps its lines. */
  private listingOf(dump: string): Preprocessed {
    const lines: string[] = [];
    const origins: (Origin | undefined)[] = [];
    const includes = new Map<string, Written>();
    const open: { source?: Written; line: number }[] = [{ line: 0 }];
    for (const line of dump.split('\n')) {
      const [, text, mark, key] = /^(.*?)(?:`file_(push|pop)\s*"?([^"]*)"?)?$/s.exec(line)!;
      const current = open.at(-1) ?? { line: 0 };
      const known = current.source?.listing.origins;
      lines.push(text);
      origins.push(known?.[Math.min(current.line, known.length - 1)]);
      if (mark === 'push') open.push({ source: this.handed.get(key), line: 0 });
      else if (mark === 'pop') open.pop();
      else current.line++;
      for (const name of this.names.get(key) ?? []) includes.set(name, this.handed.get(key)!);
    }
    return { listing: new Listing(lines.join('\n'), origins), includes };
  }
}
