/** Has an installed GHDL synthesise an entity to Verilog, which is then read as any other. */
import type { ExternalParameter } from '../../ir/design.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import type { Span } from '../../source/span.js';
import { Listing } from '../source/listing.js';
import type { Origin } from '../source/listing.js';
import type { Written } from '../source/preprocess.js';
import type { Tools } from '../tools.js';
import { repairer, signKeeper } from './repairs.js';

export interface Entity {
  readonly name: string;
  readonly source: Written;
  readonly parameters: readonly { readonly name: string; readonly at?: Span }[];
  /** In lower case. GHDL's Verilog does not tell. */
  readonly signedPorts: ReadonlySet<string>;
  readonly mentions: ReadonlySet<string>;
  readonly at?: Span;
}

/** The text with spaces for its comments and strings. */
function codeOf({ listing }: Written): string {
  return listing.text.replace(/'.'|--.*|\/\*[^]*?\*\/|"[^"\n]*"/g, (text) => text.replace(/./g, ' '));
}

export function entitiesIn(source: Written): Entity[] {
  const code = codeOf(source);
  const spanOf = (start: number, name: string): Span | undefined => source.listing.span(start, start + name.length);
  return Array.from(code.matchAll(/\b(entity\s+)(\w+)\s+is\b([^]*?)\bend\b/gi), (found) => {
    const [whole, keyword, name, header] = found;
    const headerStart = found.index + whole.length - 'end'.length - header.length;
    const [generics, ports = ''] = header.split(/\bport\s*\(/i);
    const parameters = Array.from(generics.matchAll(/\b\w+(?=(\s*,\s*\w+)*\s*:[^=])/g), (each) => ({
      name: each[0],
      at: spanOf(headerStart + each.index, each[0]),
    }));
    const signed = ports.matchAll(/([\w\s,]+):\s*\w+\s+(signed\b|integer\s*[;):]|integer\s+range\s*-)/gi);
    const signedPorts = new Set([...signed].flatMap(([, names]) => names.toLowerCase().match(/\w+/g) ?? []));
    const mentions = new Set(
      code
        .slice(found.index + whole.length)
        .split(/\bentity\s+\w+\s+is\b/i)[0]
        .match(/\w+/g),
    );
    return { name, source, parameters, signedPorts, mentions, at: spanOf(found.index + keyword.length, name) };
  });
}

/** `sources` are analysed in their order. Each line of the result has the place in them that GHDL gives it. */
export function synthesise(
  tools: Tools,
  entity: Entity,
  sources: readonly Written[],
  parameters: readonly ExternalParameter[],
): Listing {
  sources.forEach(refuseFiles);
  const files = Object.fromEntries(sources.map(({ listing }, index) => [`hdlc_${index}.vhd`, listing.text]));
  const placeIn = (line: string): { listing: Listing; line: number } | undefined => {
    const found = /hdlc_(\d+)\.vhd:(\d+)/.exec(line);
    return found ? { listing: sources[Number(found[1])].listing, line: Number(found[2]) } : undefined;
  };
  const print = (language: string): string => {
    const args = ['--synth', '--std=08', '-frelaxed', '-fsynopsys', `--out=${language}`, ...parameters.map(genericOf)];
    const { ending, stdout, stderr } = tools.run(
      { tool: 'ghdl', args: [...args, ...Object.keys(files), '-e', entity.name], files },
      entity.at,
    );
    if (ending === 'done') return stdout;
    const said = stderr.split('\n').find((line) => /^\S/.test(line) && !/:(note|warning):/.test(line)) ?? stdout.trim();
    if (said.includes('GHDL Bug'))
      throw new DesignError(errorAt(entity.at, 'unsupported', 'GHDL stops on a bug of its own here'));
    const place = placeIn(said);
    const message = `GHDL cannot synthesise this: ${said.replace(/^\S*:(\d+:\d+|error):(error:)? */, '')}`;
    throw new DesignError(errorAt(place?.listing.lineSpan(place.line) ?? entity.at, 'unsupported', message));
  };
  const lines = print('verilog').split('\n');
  const repair = repairer(lines, print('vhdl'));
  const first = entity.source.listing.origins.find((origin) => origin?.line === entity.at?.line);
  let origin: Origin | undefined = first;
  const origins = lines.map((line) => {
    const place = placeIn(line);
    if (place) origin = place.listing.origins[place.line - 1];
    if (/^module\b/.test(line)) origin = first;
    return origin;
  });
  const keepSign = signKeeper(() => print('raw'));
  const repaired = lines.map((line, index) => {
    const place = line.endsWith('// trunc') ? placeIn(lines[index - 1]) : undefined;
    const isResize = place && /\bresize\b/i.test(place.listing.text.split('\n')[place.line - 1]);
    return repair(isResize ? keepSign(line) : line, index);
  });
  return new Listing(repaired.join('\n'), origins);
}

/** GHDL would open them, wherever they are. */
function refuseFiles(source: Written): void {
  const found = /\b(file|foreign)\b/i.exec(codeOf(source));
  if (!found) return;
  const at = source.listing.span(found.index, found.index + found[0].length);
  const hint = 'write the data as a constant';
  throw new DesignError(
    errorAt(at, 'unsupported', 'VHDL that uses files or foreign code cannot be translated', { hint }),
  );
}

function genericOf(parameter: ExternalParameter): string {
  const isBoolean = parameter.kind === 'integer' && parameter.boolean;
  if (parameter.kind !== 'integer' || parameter.width === undefined) return `-g${parameter.name}=${parameter.value}`;
  const bits = BigInt.asUintN(parameter.width, parameter.value).toString(2).padStart(parameter.width, '0');
  return `-g${parameter.name}=${isBoolean ? parameter.value === 1n : bits}`;
}
