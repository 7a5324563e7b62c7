// Prints a software program as Python. `print.ts` translates the routines, and this file wraps them in a class
// (`classes.ts`). What they call (`support.ts`) goes into the same file, so it needs no package.
import type { HostFunction } from '../../../ir/program.js';
import { banner } from '../../hdl/comments.js';
import type { OutputFile } from '../../output.js';
import type { PayloadField, InstanceLayout, SoftwareEvent, SoftwareProgram } from '../program.js';
import { isPayloadText } from '../program.js';
import { bodyOf, filled, helpersFor, HostFunctions, imageOf, raisedEvents } from '../standalone/contents.js';
import { messageOf, scopePaths } from '../standalone/messages.js';
import type { MessagePart } from '../standalone/messages.js';
import { legalNames, memberNames, methodsOf, wordSet } from '../standalone/identifiers.js';
import type { Standalone } from '../standalone/standalone.js';
import { classOf } from './classes.js';
import { literal, printRoutine } from './print.js';
import { HELPERS, PRELUDE } from './support.js';

const KEYWORDS = wordSet(`
  False None True and as assert async await break class continue def del elif else except finally for from global if
  import in is lambda nonlocal not or pass raise return try while with yield
`);

/** What the file itself uses, and the modules that it imports. */
const GLOBALS = wordSet(`
  Any AssertionError AttributeError Callable Failure IndexError MutableSequence Optional TypeError ValueError
  annotations array bool chr divmod format hasattr int min print range str sys tuple type typing
`);

/** Past this many words, memory is an array: slower than a list, but far smaller. */
const MAX_LIST_WORDS = 2 ** 22;

/** Python hides or mangles a name that begins with an underscore. */
function legaliser(...taken: ReadonlySet<string>[]): (name: string) => string {
  return (name) => {
    if (name.startsWith('_')) return `p${name}`;
    return [KEYWORDS, ...taken].some((words) => words.has(name)) ? `${name}_` : name;
  };
}

/** The name of the class, and of each member. */
export function pythonNames(standalone: Standalone): { type: string; fields: Map<string, string> } {
  const { module, members } = standalone;
  const methods = new Set(['on_print', ...methodsOf(standalone)]);
  return { type: legaliser(GLOBALS)(module.name), fields: memberNames(members, legaliser(methods)) };
}

/** `Name.py`. */
export function emitPython(standalone: Standalone): OutputFile[] {
  const { module, program, sequencers } = standalone;
  const { type, fields } = pythonNames(standalone);
  const hosts = new HostFunctions();
  const events = [...raisedEvents(program)].map(
    ([number, event]) =>
      `def _event${number}(m: _Words, host: _Host, p: int) -> None:\n    ${answer(event, program.top, hosts)}`,
  );
  const model = classOf(standalone, type, fields);
  const scopes = [...scopePaths(program.top)].map(([base, path]) => `${base}: ${quoted(path)}`);
  const parts = [
    `"""${banner(module)}"""\n\n${PRELUDE}`,
    model,
    helpersFor([model, ...events].join(), HELPERS),
    hosts.all.map(([callee, name]) => hostFunction(callee, name)),
    events.some((event) => event.includes('_SCOPES['))
      ? ['_SCOPES = {', ...filled(scopes, '    '), '}'].join('\n')
      : [],
    events,
    program.routines.map(printRoutine),
    memoryFunction(program),
    sequencers ? `if __name__ == "__main__":\n    _sys.exit(${type}().main())` : [],
  ];
  return [{ path: `${type}.py`, text: `${parts.flat().join('\n\n\n')}\n` }];
}

function memoryFunction(program: SoftwareProgram): string {
  const { words, runs } = imageOf(program);
  const zeros = program.size > MAX_LIST_WORDS ? ['from array import array', 'm = array("I", [0])'] : ['m = [0]'];
  const rows = runs.map((run) => `(${run.join(', ')})`);
  const copying = [
    ...['words = (', ...filled(words.map(literal), '    '), ')'],
    ...['runs = (', ...filled(rows, '    '), ')'],
    'for address, first, count in runs:',
    '    for offset in range(count):',
    '        m[address + offset] = words[first + offset]',
  ];
  const body = [...zeros, `m *= ${program.size}`, ...(runs.length > 0 ? copying : []), 'return m'];
  return ['def _memory() -> _Words:', ...body].join('\n    ');
}

function hostFunction(callee: HostFunction, name: string): string {
  const wanted = callee.parameters.map((parameter) => parameter.name);
  const parameters = legalNames(wanted, (each) => (KEYWORDS.has(each) ? `${each}_` : each));
  const typed = parameters.map((each, index) => `${each}: ${callee.parameters[index].isString ? 'str' : 'int'}`);
  const head = `def _${name}(${typed.join(', ')}) -> Any:`;
  return [head, `"""extern def ${callee.name}"""`, ...bodyOf(callee, 'python')].join('\n    ');
}

function answer(event: SoftwareEvent, top: InstanceLayout, hosts: HostFunctions): string {
  if (event.kind === 'trace') return 'pass';
  if (event.kind === 'print') return `host._print(${text(messageOf(event, top))})`;
  if (event.kind === 'failure') return `host._failure = _joined(${text(messageOf(event, top))})`;
  const { parameters, result, name } = event.callee;
  const args = event.args.map((field, index) =>
    isPayloadText(field) ? `_joined(${text(field)})` : read(field, parameters[index].signed),
  );
  const call = `_${hosts.nameOf(event.callee)}(${args.join(', ')})`;
  return result ? `_store(m, p, ${result.width}, _integer(${call}, ${quoted(`the result of ${name}`)}))` : call;
}

function read({ offset, width }: PayloadField, signed = false): string {
  return `_load(m, p${offset ? ` + ${offset}` : ''}, ${width}${signed ? ', True' : ''})`;
}

function text(parts: readonly MessagePart[]): string {
  const pieces = parts.map((part) => {
    if (typeof part === 'string') return quoted(part);
    const { width } = part.value;
    const bits = read(part.value, part.format === 'decimal' && part.signed);
    switch (part.format) {
      case 'decimal':
        return `_decimal(${bits}${part.fraction ? `, ${part.fraction}` : ''})`;
      case 'hex':
        return `format(${bits}, "0${Math.ceil(width / 4)}x")`;
      case 'bin':
        return `format(${bits}, "0${width}b")`;
      case 'char':
        return `_char(${bits})`;
      case 'scope':
        return `_SCOPES[${bits}]`;
      case 'choice': {
        // Of two options with one value, the first must win.
        const options = part.options.map((option) => `0x${option.value.toString(16)}: ${text(option.text)}`).reverse();
        return `{${options.join(', ')}}.get(${bits}, ${text(part.otherwise)})`;
      }
    }
  });
  return pieces.length === 1 ? pieces[0] : `"".join([${pieces.join(', ')}])`;
}

function quoted(words: string): string {
  return JSON.stringify(words);
}
