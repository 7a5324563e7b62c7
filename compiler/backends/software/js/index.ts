// Prints a software program as JavaScript. `print.ts` translates the routines, which the simulator runs as they are.
// This file wraps them in a class (`classes.ts`), as a module that needs no package.
import type { HostFunction } from '../../../ir/program.js';
import { banner } from '../../hdl/comments.js';
import { indent } from '../../hdl/layout.js';
import type { OutputFile } from '../../output.js';
import { isPayloadText } from '../program.js';
import type { PayloadField, InstanceLayout, ModelProgram, SoftwareEvent, SoftwareProgram } from '../program.js';
import { bodyOf, filled, helpersFor, HostFunctions, imageOf, raisedEvents } from '../standalone/contents.js';
import { messageOf, scopePaths } from '../standalone/messages.js';
import type { MessagePart } from '../standalone/messages.js';
import type { Standalone } from '../standalone/standalone.js';
import { classOf } from './classes.js';
import { jsNames, parameterNames } from './identifiers.js';
import { printRoutines } from './print.js';
import { FAILURE, HELPERS, mainOf, PRELUDE, REQUIRE } from './support.js';

/** `Name.mjs`. */
export function emitJs(standalone: Standalone): OutputFile[] {
  const { module, program, sequencers } = standalone;
  const { type, fields } = jsNames(standalone);
  const entries = sequencers ? 'start, proceed, alive, report, conclude' : 'settle, evaluate, step';
  const parts = [
    `// ${banner(module)}`,
    ...definitions(program, entries, [FAILURE, PRELUDE], [classOf(standalone, type, fields)]),
    ...(sequencers ? [mainOf(type)] : []),
  ];
  return [{ path: `${type}.mjs`, text: `${parts.join('\n\n')}\n` }];
}

/**
 * A model with no class, for a host that works on its memory. It is the body of a function, which gives `memory()`,
 * `link(memory, print, fail)` for the routines, and `decode(text)` for what `print` and `fail` are given.
 */
export function printBareModel(program: ModelProgram): string {
  const result = 'return { memory: $memory, link: $link, decode: $decode };';
  return ["'use strict';", ...definitions(program, 'evaluate, step', [PRELUDE], []), result].join('\n');
}

/** `$link` and `$memory`, with all that they and `users` call. */
function definitions(program: Standalone['program'], entries: string, prelude: string[], users: string[]): string[] {
  const hosts = new HostFunctions();
  const events = [...raisedEvents(program)].map(
    ([number, event]) => `${number}: (p) => ${answer(event, program.top, hosts)},`,
  );
  const body = [
    ...hosts.all.map(([, name]) => `const $own_${name} = {}; // Its \`this\`.`),
    ...['const $events = {', ...indent(events), '};'],
    'const $event = (event, address) => $events[event](address);',
    ...printRoutines(program).split('\n'),
    `return { ${entries} };`,
  ];
  const scopes = [...scopePaths(program.top)].map(([base, path]) => `${base}: '${path}'`);
  return [
    hosts.all.some(([callee]) => /\brequire\b/.test(callee.js ?? '')) ? REQUIRE : [],
    prelude,
    helpersFor([...users, ...events].join(), HELPERS),
    users,
    hosts.all.map(([callee, name]) => hostFunction(callee, name)),
    events.some((event) => event.includes('$SCOPES['))
      ? ['const $SCOPES = {', ...filled(scopes, '  '), '};'].join('\n')
      : [],
    ['function $link(m, $print, $fail) {', ...indent(body), '}'].join('\n'),
    memoryFunction(program),
  ].flat();
}

function memoryFunction(program: SoftwareProgram): string {
  const { words, runs } = imageOf(program);
  const rows = runs.map((run) => `[${run.join(', ')}]`);
  const copying = [
    ...['const words = [', ...filled(words, '  '), '];'],
    ...['const runs = [', ...filled(rows, '  '), '];'],
    'for (const [address, first, count] of runs) m.set(words.slice(first, first + count), address);',
  ];
  const body = [`const m = new Int32Array(${program.size});`, ...(runs.length > 0 ? copying : []), 'return m;'];
  return ['function $memory() {', ...indent(body), '}'].join('\n');
}

/** The body is not indented, which would change a string of several lines. */
function hostFunction(callee: HostFunction, name: string): string {
  return [`function $${name}(${parameterNames(callee).join(', ')}) {`, ...bodyOf(callee, 'js'), '}'].join('\n');
}

function answer(event: SoftwareEvent, top: InstanceLayout, hosts: HostFunctions): string {
  if (event.kind === 'trace') return '{}';
  if (event.kind !== 'host') return `${event.kind === 'print' ? '$print' : '$fail'}(${text(messageOf(event, top))})`;
  const { parameters, result, name } = event.callee;
  const args = event.args.map((field, index) =>
    isPayloadText(field) ? `$decode(${text(field)})[0]` : read(field, parameters[index].signed),
  );
  const host = hosts.nameOf(event.callee);
  const call = `$${host}.call(${[`$own_${host}`, ...args].join(', ')})`;
  return result ? `$store(m, p, ${result.width}, $integer(${call}, ${JSON.stringify(`the result of ${name}`)}))` : call;
}

function read({ offset, width }: PayloadField, signed = false): string {
  return `$load(m, p${offset ? ` + ${offset}` : ''}, ${width}${signed ? ', true' : ''})`;
}

function text(parts: readonly MessagePart[]): string {
  const pieces = parts.map((part) => {
    if (typeof part === 'string') return JSON.stringify(part);
    const { width } = part.value;
    const bits = read(part.value, part.format === 'decimal' && part.signed);
    switch (part.format) {
      case 'decimal':
        return part.fraction ? `$decimal(${bits}, ${part.fraction})` : `String(${bits})`;
      case 'hex':
        return `${bits}.toString(16).padStart(${Math.ceil(width / 4)}, '0')`;
      case 'bin':
        return `${bits}.toString(2).padStart(${width}, '0')`;
      case 'char':
        return `$char(${bits})`;
      case 'scope':
        return `$SCOPES[${bits}]`;
      case 'choice': {
        // Of two options with one value, the first must win.
        const options = part.options.map((option) => `'${option.value}': ${text(option.text)}`).reverse();
        return `({ ${options.join(', ')} }[${bits}] ?? ${text(part.otherwise)})`;
      }
    }
  });
  return pieces.length === 1 ? pieces[0] : `[${pieces.join(', ')}].join('')`;
}
