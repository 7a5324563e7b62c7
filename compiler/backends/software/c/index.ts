// Prints a software program as C. `print.ts` translates the routines. This file wraps them as a model with a header,
// for a user's program; `engine.ts` wraps the same routines as a process, for the simulator.
import { banner } from '../../hdl/comments.js';
import { columns, indent } from '../../hdl/layout.js';
import type { OutputFile } from '../../output.js';
import { raisedEvents } from '../standalone/contents.js';
import { messageOf } from '../standalone/messages.js';
import { memberNames } from '../standalone/identifiers.js';
import type { Standalone } from '../standalone/standalone.js';
import { reachedFrom } from '../walk.js';
import { ApiFunctions, STATUSES } from './entries.js';
import type { ApiFunction } from './entries.js';
import { CHosts } from './hosts.js';
import { CMessages } from './messages.js';
import { legalField, legalType } from './identifiers.js';
import { cFunction, CSource } from './source.js';
import { declaration } from './values.js';

const LISTENER = `#ifndef HDLC_LISTENER
#define HDLC_LISTENER
/* The text has no line end, is followed by a zero byte, and lasts only for the call. */
typedef void (*hdlc_listener)(void *context, const char *text, size_t length);
#endif`;

/** The name of the type, and of each member. */
export function cNames({ module, members }: Standalone): { type: string; fields: Map<string, string> } {
  return { type: legalType(module.name), fields: memberNames(members, legalField) };
}

/** `Name.h` and `Name.c`. */
export function emitC(standalone: Standalone): OutputFile[] {
  const { module, sequencers } = standalone;
  const { type, fields } = cNames(standalone);
  const source = new CSource(type);
  // A static function that nothing calls draws a warning.
  const called = standalone.stepping ? ['evaluate', 'step'] : ['evaluate'];
  const program = sequencers ?? { ...standalone.program, routines: reachedFrom(standalone.program.routines, called) };
  const messages = new CMessages(source, program.top);
  const hosts = new CHosts(source, messages);
  const events = [...raisedEvents(program)].flatMap(([number, event]) => {
    if (event.kind === 'trace') return [];
    const body =
      event.kind === 'host'
        ? hosts.answer(event)
        : messages.deliver(messageOf(event, program.top), event.kind === 'failure');
    return cFunction(`static void ${source.own(`event${number}`)}(${type} *self, uint32_t *p)`, [
      '(void)self; (void)p;',
      ...body,
    ]);
  });
  const routines = source.routines(program, (event, payload) => `${source.own(`event${event}`)}(self, ${payload})`);
  const entries = new ApiFunctions(standalone, source, fields);
  const [copying, functions] = [entries.copying(), entries.all()];
  const includes = [
    '#include <string.h>',
    '#ifndef HDLC_NO_STDIO',
    '#include <stdio.h>',
    '#endif',
    ...hosts.includes(),
  ];
  const parts = [
    `/* ${banner(module)} */\n#include "${type}.h"`,
    includes.join('\n'),
    source.preamble(),
    hosts.definitions(),
    messages.definitions(),
    events,
    routines,
    source.filling(program),
    copying,
    functions.map(({ head, body }) => cFunction(head, body)),
    sequencers ? entries.main() : [],
  ];
  return [
    { path: `${type}.h`, text: header(standalone, messages.room, functions) },
    { path: `${type}.c`, text: `${parts.flat().join('\n\n')}\n` },
  ];
}

function header(standalone: Standalone, room: CMessages['room'], functions: readonly ApiFunction[]): string {
  const { module, members, program, sequencers } = standalone;
  const { type, fields } = cNames(standalone);
  const signals = members.filter(({ role }) => role !== 'memory');
  const struct = [
    `typedef struct ${type} {`,
    ...indent(
      columns(signals.map((member) => [`${declaration(member, fields.get(member.name)!)};`, `/* ${member.note} */`])),
    ),
    '  struct {',
    '    hdlc_listener on_print;   /* Takes each printed line. Without it, they go to standard output. */',
    '    hdlc_listener on_failure; /* Takes the message of a failed check. Without it, that goes to standard error. */',
    '    void *context;            /* Is passed to both. The rest is private. */',
    `    uint32_t state[${program.size}];`,
    `    uint32_t number[${room.number}];`,
    '    size_t length;',
    `    char line[${room.line}];`,
    '  } hdlc;',
    `} ${type};`,
  ];
  const parts = [
    `/* ${banner(module)} */\n#ifndef HDLC_MODEL_${type}_H\n#define HDLC_MODEL_${type}_H`,
    '#include <stddef.h>\n#include <stdint.h>',
    '#ifdef __cplusplus\nextern "C" {\n#endif',
    LISTENER,
    ...(sequencers ? [STATUSES] : []),
    `/* A number of more than 64 bits is an array of words, lowest first. A field that is too big keeps its low bits. */\n${struct.join('\n')}`,
    ...functions.map(({ comment, head }) => `/* ${comment} */\n${head};`),
    '#ifdef __cplusplus\n}\n#endif',
    '#endif',
  ];
  return `${parts.join('\n\n')}\n`;
}
