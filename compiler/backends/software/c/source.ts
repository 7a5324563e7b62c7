import type { SoftwareProgram } from '../program.js';
import { filled, imageOf } from '../standalone/contents.js';
import { HELPERS } from './helpers.js';
import { literal, printRoutine } from './print.js';
import type { EventPrinter } from './print.js';

const PREAMBLE = `/* Words are added and shifted as they are, which needs an int of exactly 32 bits. */
typedef char $_hdlc_needs_32_bit_int[sizeof(int) == 4 ? 1 : -1];

/* A design may compare things whose order is plain to see. */
#ifdef __GNUC__
#pragma GCC diagnostic ignored "-Wtautological-compare"
#pragma GCC diagnostic ignored "-Wtype-limits"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wbool-compare"
#endif
#endif`;

/** The static parts of one C file. Their names all begin with the type's, so that several files can be one unit. */
export class CSource {
  private readonly used = new Set<string>();

  constructor(readonly type: string) {}

  own(name: string): string {
    return `${this.type}_hdlc_${name}`;
  }

  routine(name: string): string {
    return `${this.type}_do_${name}`;
  }

  helper(name: keyof typeof HELPERS): string {
    this.used.add(name);
    return this.own(name);
  }

  /** What comes first: the helpers that were asked for so far. */
  preamble(): string[] {
    const helpers = Object.entries(HELPERS).flatMap(([name, text]) => (this.used.has(name) ? [text] : []));
    return [PREAMBLE, ...helpers].map((text) => text.replaceAll('$', this.type));
  }

  routines({ routines }: SoftwareProgram, raise: EventPrinter): string[] {
    return routines.map((routine) => printRoutine(routine, this, raise));
  }

  /** The function `fill`, which gives zeroed memory its first contents. */
  filling(program: SoftwareProgram): string {
    const { words, runs } = imageOf(program);
    const head = `static void ${this.own('fill')}(uint32_t *m) {`;
    if (runs.length === 0) return `${head}\n  (void)m;\n}`;
    const rows = runs.map((run) => `{${run.join(', ')}}`);
    return [
      head,
      ...['  static const uint32_t words[] = {', filled(words.map(literal), '    ').join('\n'), '  };'],
      '  /* Each is an address, a place in the words, and a count. */',
      ...['  static const uint32_t runs[][3] = {', filled(rows, '    ').join('\n'), '  };'],
      '  uint32_t run, i;',
      `  for (run = 0; run < ${runs.length}; run++) {`,
      '    for (i = 0; i < runs[run][2]; i++) m[runs[run][0] + i] = words[runs[run][1] + i];',
      '  }',
      '}',
    ].join('\n');
  }
}

export function cFunction(head: string, body: readonly string[]): string {
  return [`${head} {`, ...body.map((line) => (line ? `  ${line}` : line)), '}'].join('\n');
}
