/** The commands that Yosys is given, and what its log means. */
import type { ExternalParameter } from '../ir/design.js';
import { errorAt, warningAt } from '../source/diagnostic.js';
import type { Diagnostic } from '../source/diagnostic.js';
import type { Span } from '../source/span.js';
import { INSERT_BUFFERS } from './buffers.js';
import type { Listing } from './source/listing.js';
import type { ToolJob, ToolResult, Tools } from './tools.js';

const DESIGN_FILE = 'hdlc_design.v';
export const WRAPPER = 'hdlc_top';

/** They leave processes as switch trees, with their first values and asynchronous resets taken out. */
const PASSES = 'proc_clean; proc_prune; proc_init; proc_arst; proc_clean';

export type Dialect = 'systemverilog' | 'verilog' | 'slang';

const VERILOG_OPTIONS = `-nopp -nodpi -noblackbox -nodisplay -defer ${DESIGN_FILE}`;

const READERS: Record<Dialect, string> = {
  systemverilog: `read_verilog -sv ${VERILOG_OPTIONS}; hierarchy -top ${WRAPPER}`,
  verilog: `read_verilog ${VERILOG_OPTIONS}; hierarchy -top ${WRAPPER}`,
  slang: `read_slang -j 1 --keep-hierarchy --top ${WRAPPER} ${DESIGN_FILE}`,
};

export class Yosys {
  constructor(
    private readonly tools: Tools,
    /** The user's own, which is used only for `read_slang`. */
    readonly program?: string,
  ) {}

  /** The log, with the text after the preprocessor in it. */
  expand(files: ToolJob['files'], main: string, at?: Span): string {
    const args = ['-Q', '-T', '-p', `read_verilog -sv -nodpi -nosynthesis -ppdump -defer ${main}`];
    const { stdout, stderr } = this.tools.run({ tool: 'yosys', args, files }, at);
    return stdout + stderr;
  }

  /** The RTLIL is on standard output, and the warnings and the error on the other. */
  elaborate(design: string, images: ToolJob['files'], dialect: Dialect, keepsReads: boolean, at?: Span): ToolResult {
    // Without the mark that its preprocessor would make, Yosys counts lines from 0.
    const mark = dialect === 'slang' ? '' : `\`file_push "${DESIGN_FILE}"\n`;
    const files = { ...images, [DESIGN_FILE]: mark + design };
    const program = dialect === 'slang' ? this.program : undefined;
    const script = [READERS[dialect], ...(keepsReads ? [INSERT_BUFFERS] : []), PASSES].join('; ');
    const result = this.tools.run({ tool: 'yosys', program, args: ['-q', '-p', `${script}; write_rtlil`], files }, at);
    if (result.ending === 'done' || dialect !== 'slang') return result;
    // Its own messages are only in the full log.
    const { stdout, stderr } = this.tools.run({ tool: 'yosys', program, args: ['-Q', '-T', '-p', script], files }, at);
    // eslint-disable-next-line no-control-regex
    return { ...result, stderr: (stdout + stderr).replace(/\x1b\[\d+m/g, '') };
  }
}

/** Yosys's own way to set parameters takes no negative number, string or real, so an instance sets them. */
export function wrapperOf(name: string, parameters: readonly ExternalParameter[]): string {
  const values = parameters.map((parameter) => `.\\${parameter.name} (${literalOf(parameter)})`);
  return `module ${WRAPPER}; \\${name} ${values.length > 0 ? `#(${values.join(', ')})` : ''} top (); endmodule`;
}

function literalOf(parameter: ExternalParameter): string {
  if (parameter.kind === 'real') return parameter.value.toExponential();
  if (parameter.kind === 'string') {
    const bytes = Array.from(
      new TextEncoder().encode(parameter.value),
      (byte) => `\\${byte.toString(8).padStart(3, '0')}`,
    );
    return `"${bytes.join('')}"`;
  }
  const { value } = parameter;
  if (parameter.width === undefined && value > -(2n ** 31n) && value < 2n ** 31n) return String(value);
  const signed = parameter.width === undefined ? value < 0n : parameter.signed;
  const width = parameter.width ?? Math.ceil(value.toString(2).length / 32) * 32;
  return `${width}'${signed ? 's' : ''}h${BigInt.asUintN(width, value).toString(16)}`;
}

/** Warnings of what is translated faithfully, or that the translator tells of in its own words. */
const HARMLESS =
  /tri-state logic|Replacing memory|implicitly declared|Resizing cell port|is assigned in a|Literal has a width|converting real value|out of bounds|Deep recursion|parameter \S+ = (?!-?0\.0+ )-?\d+\.\d*0 with string/;

export class Log {
  constructor(
    private readonly text: string,
    private readonly listing: Listing,
  ) {}

  /** As a line of the design and a name in RTLIL. */
  implicitWires(): Set<string> {
    const found = this.text.matchAll(/:(\d+): Warning: Identifier `(.*)' is implicitly declared/g);
    return new Set(Array.from(found, ([, line, name]) => `${line} ${name}`));
  }

  missingImage(): string | undefined {
    return /ERROR: Can not open file `(.*)` for/.exec(this.text)?.[1];
  }

  warnings(at?: Span): Diagnostic[] {
    const lines = this.text.split('\n').filter((line) => line.includes('Warning: ') && !HARMLESS.test(line));
    return lines.map((line) => {
      const said = plain(line.replace(/^.*?Warning: /, ''));
      const real = /^Replacing floating point parameter (.*) with string/.exec(said);
      const message = real ? `Yosys keeps six decimals of a real parameter: ${real[1]}` : `Yosys says: ${said}`;
      return warningAt(this.placeIn(line) ?? at, 'translation', message);
    });
  }

  /** `at` stands in where Yosys gives no place. */
  error(at: Span | undefined, hint: string | undefined): Diagnostic {
    const line = /^.*(?:: error|ERROR): .*/m.exec(this.text)?.[0] ?? this.text.trim();
    const said = plain(line.replace(/^.*?(?:: error|ERROR): /, ''));
    const code = this.isSyntaxError() ? 'syntax' : 'unsupported';
    return errorAt(this.placeIn(line) ?? at, code, `Yosys cannot read this: ${said}`, { hint });
  }

  lacksSlang(): boolean {
    return this.text.includes('No such command: read_slang');
  }

  isSyntaxError(): boolean {
    return this.text.includes('ERROR: syntax error');
  }

  /** The line of the design at which Yosys stopped, or 0. */
  errorLine(): number {
    return Number(/:(\d+): ERROR/.exec(this.text)?.[1] ?? 0);
  }

  private placeIn(line: string): Span | undefined {
    return this.listing.lineSpan(Number(/hdlc_design\.v:(\d+)/.exec(line)?.[1] ?? 0));
  }
}

/** Without Yosys's marks on names, and its own name for the file. */
function plain(message: string): string {
  return message
    .replace(/`\\?([^`']*)'/g, '`$1`')
    .replace(/(?<=\s)\\(?=\w)/g, '')
    .replace(/ (?:at |\()hdlc_design\.v:[\d.-]+\)?/g, '')
    .replace(/[.!]$/, '');
}
