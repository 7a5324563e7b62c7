import { addressWidth } from '../../ir/bits.js';
import { TRUE, unknownMask, readMemory } from '../../ir/build.js';
import type { Constant, Expr } from '../../ir/expression.js';
import type { Span } from '../../source/span.js';
import { mayReadZero, zeroOf } from '../numbers/stray.js';
import type { Reporter } from '../reporting/reporter.js';
import { counted } from '../reporting/wording.js';
import { binary, literal, mux, resize, slice } from '../values/logic.js';
import { assemble, knownInteger } from '../values/scalars.js';
import { BOOL, forEachLeaf, isScalarType, word } from '../values/types.js';
import type { ScalarType, Type } from '../values/types.js';
import type { Hardware, MemoryValue, Value } from '../values/value.js';
import { asItems } from './coerce.js';
import { constantLeaves } from './connect.js';
import { currentClocking } from './domains.js';
import { ifDecision, openArm } from './guards.js';
import { constantIndex, indexBits } from './indexing.js';
import { plainName, refTo, scalarOf } from './nets.js';
import type { MemoryNet, Naming, RegisterNet } from './nets.js';
import { partOf, placed, read } from './places.js';
import type { MemoryAccess } from './places.js';
import type { Site } from './site.js';

export function memoryContents(
  site: Site,
  value: Value,
  element: Type,
  depth: number,
  span: Span,
): MemoryNet['contents'] {
  const items = asItems(site, value, span);
  if (items.length > depth)
    site.reporter.fail(span, 'type', `the memory has ${counted(depth, 'word')}, but this gives ${items.length}`, {
      hint: 'make it larger; an image may need `base:` for its first address, or `pack:` if it holds bytes',
    });
  const lows: bigint[] = [];
  forEachLeaf(element, (_, low) => lows.push(BigInt(low)));
  const initUnknown: bigint[] = [];
  const init = items.map((item, address) => {
    if (
      typeof item === 'bigint' &&
      element.kind === 'numberType' &&
      !element.fraction &&
      item >= 0n &&
      item >= element.min &&
      item <= element.max
    )
      return item;
    const leaves = constantLeaves(site, item, element, { span }, "a memory's initial contents");
    const packed = (bitsOf: (leaf: Constant) => bigint): bigint =>
      leaves.reduce((bits, leaf, index) => bits | (bitsOf(leaf) << lows[index]), 0n);
    const unknown = packed(unknownMask);
    if (unknown) initUnknown[address] = unknown;
    return packed((leaf) => leaf.value);
  });
  return initUnknown.length ? { init, initUnknown: Array.from(initUnknown, (bits) => bits ?? 0n) } : { init };
}

function access(site: Site, { net, type }: MemoryValue, index: Value, span: Span): MemoryAccess {
  const width = addressWidth(type.size);
  const known = knownInteger(index);
  if (known !== undefined)
    return { net, address: literal(width, constantIndex(site.reporter, known, type.size, 'word', span, false)) };
  const { bits, miss } = indexBits(site, index, type.size, span);
  const excess = bits.width - width;
  return {
    net,
    address: resize(bits, width),
    inRange: excess > 0 ? binary('eq', slice(bits, width, excess), literal(excess, 0)) : undefined,
    mayMiss: miss && !miss.isStray,
  };
}

/** `m[index]`. */
export function memoryWord(site: Site, memory: MemoryValue, index: Value, span = site.at): Hardware {
  const place = access(site, memory, index, span);
  const { net, type } = memory;
  if (type.element.kind === 'numberType' && type.element.form !== 'word' && net.width > 0) {
    place.word ??= readMemory({ name: net.id, width: net.width }, place.address);
    site.module().declaredRanges.set(place.word, type.element);
  }
  const cause = place.mayMiss ? 'address' : 'start';
  return assemble(memory.type.element, (type, low) =>
    mayReadZero(placed(type, { kind: 'word', access: place, low }), cause),
  );
}

/** A `:new` read follows the stored word, which is right only if that changes at the read's own edge. */
export function checkTransparentReads(reporter: Reporter, memory: MemoryNet): void {
  for (const { clocking, at } of memory.transparentReads ?? []) {
    if (!memory.writeClockings?.some(({ clock, edge }) => clock !== clocking.clock || edge !== clocking.edge)) continue;
    const message = '`mode: :new` needs every write to the memory on the same clock and edge as this read';
    reporter.fail(at, 'clock-crossing', message, { hint: 'write `mode: :old`' });
  }
}

/** `m.read(index, en:, mode:)`, in the forms that synthesis tools take for a block RAM's read port. */
export function readAfterEdge(
  site: Site,
  memory: MemoryValue,
  index: Value,
  enable: Expr | undefined,
  mode: 'old' | 'new',
  span: Span,
): Hardware {
  const builder = site.module();
  const { net, type } = memory;
  if (net.width === 0) return zeroOf(type.element);
  let port = access(site, memory, index, span);
  const cause = port.mayMiss ? 'address' : 'start';
  const { program } = site;
  if (program) {
    port = {
      net,
      address: program.feed(port.address, 'unseen'),
      inRange: port.inRange && program.feed(port.inRange, 'unseen'),
    };
    enable = program.feed(enable ?? TRUE);
  }
  const wordType = isScalarType(type.element) ? type.element : word(net.width);
  const readOnly = 'the result of `read`';
  const data = site.within({ program: undefined, seq: undefined }, () => {
    const clocking = currentClocking(site, 'none');
    const naming = (suffix: string): Naming => plainName(`${net.naming?.root.wanted ?? 'memory'}_${suffix}`, 3);
    const register = (suffix: string, type: ScalarType, next?: Expr, when?: Expr): RegisterNet => {
      const result = builder.addNet('register', type, { naming: naming(suffix), clocking, readOnly });
      if (next) builder.assign(result, next, when ? [openArm(undefined, ifDecision(when), 0)] : []);
      return result;
    };
    const wordAt = (access: MemoryAccess): Expr => read(site, placed(wordType, { kind: 'word', access, low: 0 }));
    if (mode === 'old') return register('data', wordType, wordAt(port), enable);
    net.transparentReads ??= [];
    net.transparentReads.push({ clocking, at: span });
    const address = refTo(register('address', word(port.address.width), port.address));
    // Before the first edge the address is 0, and the result must be zero whatever that word holds.
    const isValid = port.inRange ?? (!enable && net.contents?.init?.[0] ? TRUE : undefined);
    const latest = wordAt({ net, address, inRange: isValid && refTo(register('in_range', BOOL, isValid)) });
    const held = enable && register('held', wordType);
    const value = held ? mux(refTo(register('loaded', BOOL, enable)), latest, refTo(held)) : latest;
    const result = builder.wireFor(value, { naming: naming('data'), readOnly }, wordType);
    if (held) builder.assign(held, refTo(result));
    return result;
  });
  data.awaitsName = true;
  return assemble(type.element, (leaf, low) => mayReadZero(partOf(site, scalarOf(data), low, leaf), cause));
}
