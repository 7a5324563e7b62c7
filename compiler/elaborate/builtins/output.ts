/** What only a test can write: `print`, which adds no line end, and files. */

import { UNFINISHED_SUFFIX } from '../../ir/statement.js';
import type { TestOutput, Text } from '../../ir/statement.js';
import { itemsOf } from '../hardware/coerce.js';
import { joined, read } from '../hardware/places.js';
import { formatted, plainText, tidy } from '../hardware/text.js';
import { runningTest } from '../programs/running.js';
import { literal, resize, slice } from '../values/logic.js';
import { is, isText } from '../values/value.js';
import type { FileValue, Value } from '../values/value.js';
import { definiteLeaves } from './aggregates.js';
import type { Call } from './call.js';
import { methods, takes } from './table.js';
import { textOf } from './text.js';

function write({ site, reporter, span }: Call, text: Text, file?: FileValue): null {
  if (!file && site.program?.kind !== 'test') {
    reporter.fail(span, 'misplaced', '`print` belongs in a test', {
      hint: 'write `puts "text #{x}"` to print while the design runs, or `debug(x)` while compiling',
    });
  }
  const step: TestOutput = { kind: 'print', text: tidy(text), output: { file: file?.path }, at: span };
  runningTest(site, 'writing a file').emit(step);
  return null;
}

export function print(call: Call, file?: FileValue): Value {
  const text = call.args.flatMap((value) => textOf(call.context, value));
  return write(call, text, file);
}

function puts(call: Call, file: FileValue): Value {
  const text = (call.has(0) ? call.args : ['']).flatMap((line) => [...textOf(call.context, line), '\n']);
  return write(call, text, file);
}

function writeBytes(call: Call, file: FileValue): Value {
  const { site } = call;
  const isBig = call.choice('endian', ['little', 'big'], 'little') === 'big';
  const bytesOf = (value: Value, index: number): Text => {
    if (isText(value)) return plainText(site, value);
    const items = itemsOf(site, value);
    if (items) return items.flatMap((item) => bytesOf(item, index));
    if (typeof value === 'bigint' && value >= 0n && value < 256n)
      return plainText(site, formatted(site, 'char', literal(8, value)));
    const bits = joined(site, definiteLeaves(site, value, '`write_bytes`', call.spanOf(index)));
    const count = Math.ceil(bits.type.width / 8);
    const isSigned = is(value, 'scalar') && value.type.kind === 'numberType' && value.type.signed;
    const whole = site.hold(resize(read(site, bits), 8 * count, isSigned));
    const bytes = Array.from({ length: count }, (_, byte) => formatted(site, 'char', slice(whole, 8 * byte, 8)));
    return (isBig ? bytes.reverse() : bytes).flatMap((byte) => plainText(site, byte));
  };
  return write(call, call.args.flatMap(bytesOf), file);
}

/** Why a test may not write this path, if it may not. */
function faultOfPath(path: string): string | undefined {
  const parts = path.split('/');
  if (path.startsWith('/') || parts.includes('..')) return "it would be outside the test's own folder";
  if (/[\\:\p{Cc}]/u.test(path)) return 'it holds `\\`, `:` or a control character';
  if (parts.some((part) => part === '' || part === '.')) return 'a part of it is empty or `.`';
  return path.toLowerCase().endsWith(UNFINISHED_SUFFIX)
    ? `\`${UNFINISHED_SUFFIX}\` marks the files of a test that did not pass`
    : undefined;
}

/** `File.open(name)`. With a block, as in Ruby, it gives what the block gives. */
function open(call: Call): Value {
  const { site, reporter } = call;
  runningTest(site, '`File.open`');
  const file: FileValue = { kind: 'file', path: call.string(0) };
  const fault = faultOfPath(file.path);
  if (fault) {
    reporter.fail(call.spanOf(0), 'file', `a test cannot write ${reporter.quote(call.spanOf(0))}: ${fault}`, {
      hint: 'give a plain name, such as "trace.txt" or "frames/0.ppm"; `-o` chooses the output folder',
    });
  }
  if (call.has(1) && !['w', 'wb'].includes(call.string(1))) {
    reporter.fail(call.spanOf(1), 'argument', 'a test only writes new files, so the mode is "w" or "wb"', {
      hint: '`read_bytes` and `read_hex` read a file while compiling',
    });
  }
  write(call, [], file);
  if (!call.block) return file;
  if (!call.dropped) return call.yield(file);
  call.perform(file);
  return null;
}

export const FILE_FUNCTIONS = methods<unknown>({ open: takes([1, 2], open) });

export const FILE_METHODS = methods<FileValue>({
  puts: takes([0, Infinity], puts),
  'print write': takes([1, Infinity], print),
  write_bytes: takes([1, Infinity], writeBytes, ['endian']),
  close: ({ reporter }) =>
    reporter.failHere('misplaced', 'a file is closed when its test ends', { hint: 'remove this line' }),
});
