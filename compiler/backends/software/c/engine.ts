import { BYTES_IN_C } from '../dump/bytes.js';
import { isDumpText, limbCount, TEST_HEADER } from '../program.js';
import type { HostEvent, TestProgram } from '../program.js';
import { raisedEvents } from '../standalone/contents.js';
import { CHosts } from './hosts.js';
import { CMessages } from './messages.js';
import { cFunction, CSource } from './source.js';

/**
 * A test's program talks to the simulator over file descriptor 3, in words. It reads the header, and then requests:
 * some fuel, or `ANSWER` and the words of a result. It sends messages: an event's number, a size and a payload.
 */
export const CHANNEL = {
  descriptor: 3,
  /** Given an argument, the program writes the text of a dump to this file, and sends only what it could not write. */
  dumpDescriptor: 4,
  answer: -1,
  /** The message that ends a request. Its payload is the status and the header. */
  done: -1,
  /** A message to answer, with no words, once those before it have been dealt with. */
  drain: -2,
  /** A request for some words of memory, with their address and size; and the message that has them. */
  read: -3,
  /** A request to set some words of memory, with their address, their size and the words. */
  write: -4,
} as const;

const TALK = `static uint32_t outbox[16384];
static size_t outbox_used;
static int outbox_has_text;
static int has_dump_file;
static volatile sig_atomic_t is_running;

/* The simulator hears Ctrl-C too, and closes the channel. The alarm ends a C body that never returns. */
static void interrupted(int number) {
  signal(number, interrupted);
  if (is_running) alarm(3);
}

static void transfer(uint32_t *words, size_t count, int is_sending) {
  char *bytes = (char *)words;
  size_t left = 4 * count;
  while (left > 0) {
    const ssize_t done = is_sending ? write(${CHANNEL.descriptor}, bytes, left) : read(${CHANNEL.descriptor}, bytes, left);
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) exit(0);
    bytes += done;
    left -= (size_t)done;
  }
}

static void flush_outbox(void) {
  fflush(stdout);
  transfer(outbox, outbox_used, 1);
  outbox_used = 0;
}

static __attribute__((noinline)) void post(uint32_t event, uint32_t *payload, uint32_t size) {
  const int fits = size + 2 <= sizeof outbox / 4;
  if (outbox_used + size + 2 > sizeof outbox / 4) flush_outbox();
  outbox[outbox_used++] = event;
  outbox[outbox_used++] = size;
  if (fits) {
    memcpy(outbox + outbox_used, payload, 4 * (size_t)size);
    outbox_used += size;
  } else {
    flush_outbox();
    transfer(payload, size, 1);
  }
}

static void post_status(test *self, uint32_t status) {
  uint32_t words[${1 + TEST_HEADER.size}];
  words[0] = status;
  memcpy(words + 1, self->hdlc.state, ${4 * TEST_HEADER.size});
  post((uint32_t)${CHANNEL.done}, words, ${1 + TEST_HEADER.size});
  flush_outbox();
}

/* Serves requests for memory, and gives the first of another kind. */
static uint32_t next_request(test *self) {
  uint32_t request, range[2];
  for (;;) {
    transfer(&request, 1, 0);
    if (request != (uint32_t)${CHANNEL.read} && request != (uint32_t)${CHANNEL.write}) return request;
    transfer(range, 2, 0);
    if (request == (uint32_t)${CHANNEL.read}) post(request, self->hdlc.state + range[0], range[1]);
    else transfer(self->hdlc.state + range[0], range[1], 0);
  }
}

static uint32_t test_do_run(test *self, uint32_t fuel);

/* If the simulator has no answer, it asks for the header instead. A run with no fuel reports the rest of a dump. */
static __attribute__((noinline)) void ask(test *self, uint32_t event, uint32_t *payload, uint32_t size, uint32_t answer) {
  post(event, payload, size);
  flush_outbox();
  while (next_request(self) != (uint32_t)${CHANNEL.answer}) post_status(self, test_do_run(self, 0));
  transfer(payload, answer, 0);
  outbox_has_text = 0;
}`;

const DUMP = `${BYTES_IN_C}

/* When the disk is full, the simulator is sent the rest, and meets the error itself. */
static void post_text(uint32_t event, uint32_t *payload) {
  const char *bytes = (char *)(payload + 1);
  while (has_dump_file && payload[0] > 0) {
    const ssize_t done = write(${CHANNEL.dumpDescriptor}, bytes, payload[0]);
    if (done < 0 && errno == EINTR) continue;
    if (done <= 0) has_dump_file = 0;
    else bytes += done, payload[0] -= (uint32_t)done;
  }
  if (payload[0] == 0) return;
  memmove(payload + 1, bytes, payload[0]);
  post(event, payload, (payload[0] + 7) / 4);
}`;

const MAIN = `int main(int argc, char **argv) {
  test *const self = calloc(1, sizeof(test));
  uint32_t fuel, status;
  if (!self) return fputs("there is not enough memory\\n", stderr), 1;
  has_dump_file = argc > 1 && argv[1];
  if (has_dump_file) signal(SIGXFSZ, SIG_IGN);
  signal(SIGINT, interrupted);
  test_hdlc_fill(self->hdlc.state);
  transfer(self->hdlc.state, ${TEST_HEADER.size}, 0);
  for (;;) {
    fuel = next_request(self);
    is_running = 1;
    status = test_do_run(self, fuel);
    is_running = 0;
    alarm(0);
    post_status(self, status);
  }
}`;

/** The words that answer a call of an `extern def` that has no `c` body. */
export function answerSize({ callee }: HostEvent): number {
  return limbCount(callee.result?.width ?? 0);
}

/** A test as a whole C program, for a POSIX system. */
export function testSource(program: TestProgram): string {
  const source = new CSource('test');
  const messages = new CMessages(source, program.top);
  const hosts = new CHosts(source, messages);
  const answers = [...raisedEvents(program)].flatMap(([number, event]) => {
    if (event.kind !== 'host' || event.callee.c === undefined) return [];
    // The body may print, and that must come after what the design has printed.
    const drain = `if (outbox_has_text) ask(self, (uint32_t)${CHANNEL.drain}, p, 0, 0);`;
    return cFunction(`static void ${source.own(`event${number}`)}(test *self, uint32_t *p)`, [
      drain,
      ...hosts.answer(event),
    ]);
  });
  const routines = source.routines(program, (number, payload, size) => {
    const event = program.events[number];
    const post = `post(${number}, ${payload}, ${size})`;
    if (event.kind === 'print' && answers.length > 0) return `outbox_has_text = 1, ${post}`;
    if (isDumpText(event)) return `post_text(${number}, ${payload})`;
    // If a body crashes, the simulator must know how much of the dump is in the file.
    if (event.kind === 'trace' && event.reports === 'state' && answers.length > 0) return `${post}, flush_outbox()`;
    if (event.kind !== 'host') return post;
    if (event.callee.c !== undefined) return `${source.own(`event${number}`)}(self, ${payload})`;
    return `ask(self, ${number}, ${payload}, ${size}, ${answerSize(event)})`;
  });
  const headers = ['errno', 'signal', 'stdint', 'stdio', 'stdlib', 'string', 'unistd'].map(
    (name) => `#include <${name}.h>`,
  );
  const { number, line } = messages.room;
  const members = `uint32_t state[${program.size}]; uint32_t number[${number}]; size_t length; char line[${line}];`;
  const parts = [
    [...headers, ...hosts.includes()].join('\n'),
    `typedef struct { struct { ${members} } hdlc; } test;`,
    source.preamble(),
    hosts.definitions(),
    TALK,
    program.events.some(isDumpText) ? DUMP : [],
    answers,
    routines,
    source.filling(program),
    MAIN,
  ];
  return `${parts.flat().join('\n\n')}\n`;
}
