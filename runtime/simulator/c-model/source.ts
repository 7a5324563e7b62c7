/** The C that stands around a black box's model, to make a program of it. */
import { legalField } from '../../../compiler/backends/software/c/identifiers.js';
import { declaration, isWide } from '../../../compiler/backends/software/c/values.js';
import { limbCount } from '../../../compiler/backends/software/program.js';
import { legalNames } from '../../../compiler/backends/software/standalone/identifiers.js';
import type { ExternalParameter, Module } from '../../../compiler/ir/design.js';
import type { HostValue } from '../../../compiler/ir/program.js';

export interface Field extends HostValue {
  readonly name: string;
  readonly cName: string;
  readonly bytes: number;
}

/**
 * The program reads requests from one descriptor: a byte, the number of a clock in 4 more, and the inputs. It answers on
 * another, with the size of all that it has printed, and the outputs. It also answers once when it starts.
 */
export const REQUEST = { eval: 0, tick: 1 } as const;
export const PRINTED_BYTES = 8;

export function fieldsOf({ signals }: Module, direction: 'input' | 'output'): Field[] {
  const ports = signals.filter(({ port }) => port === direction);
  const cNames = legalNames(
    ports.map(({ name }) => name),
    legalField,
  );
  return ports.map(({ name, width, type }, index) => {
    const shape = { width, signed: type?.kind === 'number' && type.signed };
    const bytes = isWide(shape) ? 4 * limbCount(width) : [1, 2, 4, 8].find((size) => 8 * size >= width)!;
    return { ...shape, name, cName: cNames[index], bytes };
  });
}

function header(box: Module): string {
  const struct = (direction: 'input' | 'output'): string => {
    const members = fieldsOf(box, direction).map((field) => `${declaration(field, field.cName)};`);
    return `typedef struct { ${members.join(' ') || 'char none;'} }`;
  };
  return `#include <stdbool.h>
#include <stdint.h>
${struct('input')} Inputs;
${struct('output')} Outputs;
void init(void);
void eval(const Inputs *in, Outputs *out);
void tick(const Inputs *in, Outputs *out, const char *clock);
`;
}

function quoted(text: string): string {
  const bytes = Array.from(new TextEncoder().encode(text), (byte) => `\\${byte.toString(8).padStart(3, '0')}`);
  return `"${bytes.join('')}"`;
}

/** Its type and its value. An integer that no type of C holds is left out. */
function parameterOf({ value }: ExternalParameter): [type: string, value: string] | undefined {
  if (typeof value === 'string') return ['const char *', quoted(value)];
  if (typeof value === 'number') return ['double', value.toExponential()];
  if (value === BigInt.asIntN(64, value)) return ['int64_t', `(int64_t)${BigInt.asUintN(64, value)}ull`];
  return value === BigInt.asUintN(64, value) ? ['uint64_t', `${value}ull`] : undefined;
}

/** The user's text, with only the names that the manual promises. */
export function modelSource(box: Module, path: string, text: string): string {
  const given = box.external!.parameters.flatMap((parameter) => {
    const spelt = parameterOf(parameter);
    return spelt ? [{ member: `${spelt[0]} ${legalField(parameter.name)};`, value: spelt[1] }] : [];
  });
  const members = given.map(({ member }) => member).join(' ');
  const values = given.map(({ value }) => value).join(', ');
  const option = (macro: string): string =>
    `#ifdef ${macro}\nconst char *hdlc_${macro} = ${macro};\n#else\nconst char *hdlc_${macro} = 0;\n#endif`;
  return [
    header(box),
    given.length > 0 ? `static const struct { ${members} } parameters = { ${values} };` : '',
    `#line 1 ${quoted(path)}`,
    text,
    '',
    option('READS'),
    option('CLOCKS'),
    '',
  ].join('\n');
}

/** With an argument, the program only says which functions and macros the model has, a line for each. */
export function mainSource(box: Module): string {
  const each = (direction: 'input' | 'output', call: (member: string) => string): string =>
    fieldsOf(box, direction)
      .map(({ cName }) => call(cName))
      .join(' ');
  return `${header(box)}
static Inputs in;
static Outputs held, out;
static void take(void *, unsigned long), give(const void *, unsigned long);
static void take_inputs(void) { ${each('input', (name) => `take(&in.${name}, sizeof in.${name});`)} }
static void give_outputs(void) { ${each('output', (name) => `give(&out.${name}, sizeof out.${name});`)} }
static const char *const names[] = { ${each('input', (name) => `"${name}",`)} "" };

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#pragma weak init
#pragma weak eval
#pragma weak tick
extern const char *hdlc_READS, *hdlc_CLOCKS;
static FILE *requests, *answers;

static void take(void *to, unsigned long size) {
  if (fread(to, size, 1, requests) != 1) exit(0);
}

static void give(const void *from, unsigned long size) {
  fwrite(from, size, 1, answers);
}

static void crashed(int number) {
  fprintf(stderr, "\\n%s\\n", number == SIGFPE ? "an arithmetic fault" : "a bad memory access");
  _exit(1);
}

int main(int count, char **words) {
  (void)words;
  if (count > 1) {
    printf("\\nhdlc eval %d\\nhdlc tick %d\\n", eval != 0, tick != 0);
    if (hdlc_READS) printf("hdlc reads %s\\n", hdlc_READS);
    if (hdlc_CLOCKS) printf("hdlc clocks %s\\n", hdlc_CLOCKS);
    return 0;
  }
  requests = fdopen(3, "r");
  answers = fdopen(4, "w");
  setvbuf(stdout, 0, _IOLBF, BUFSIZ);
  signal(SIGSEGV, crashed);
  signal(SIGFPE, crashed);
  if (init) init();
  for (;;) {
    uint8_t request;
    uint32_t clock;
    int64_t printed;
    fflush(stdout);
    printed = lseek(1, 0, SEEK_CUR);
    give(&printed, ${PRINTED_BYTES});
    give_outputs();
    fflush(answers);
    take(&request, 1);
    take(&clock, 4);
    take_inputs();
    if (request == ${REQUEST.tick}) tick(&in, &held, names[clock]);
    out = held;
    if (request == ${REQUEST.eval}) eval(&in, &out);
  }
}
`;
}
