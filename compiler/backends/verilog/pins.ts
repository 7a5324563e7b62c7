import { mask } from '../../ir/bits.js';
import type { PinDriver, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { pullOn } from '../../ir/pins.js';
import { drivenBits } from '../hdl/pins.js';
import { bitsOf } from '../hdl/slices.js';
import { Expressions } from './expressions.js';
import type { ModuleScope } from './scope.js';

/** Three-state buffers: unlike a `z` literal, every tool takes them without a warning. */
export function pinDriver(scope: ModuleScope, driver: PinDriver): string[] {
  const { pin, enable, value } = driver;
  const expressions = new Expressions(scope);
  const bits = (whole: Expr): ((index: number) => string) => {
    const source = whole.width > 1 && whole.op !== 'concat' ? expressions.repeatable(whole) : whole;
    return (index) => expressions.text(bitsOf(source, index, 1));
  };
  // Verilator takes a literal 1 that enables one bit to enable every bit, and then ignores a pull or refuses the pin.
  const isOn = (index: number): boolean => {
    const bit = bitsOf(enable, index, 1);
    return bit.op === 'const' && bit.value === 1n;
  };
  const isMisread = enable.width > 1 && [...Array(enable.width).keys()].some(isOn);
  const [valueBit, enableBit] = [bits(value), bits(isMisread ? expressions.named(enable) : enable)];
  const bitNames = bitsOfPin(scope, scope.signals.get(pin)!);
  return drivenBits(scope.module, driver).map(
    (index) => `bufif1 (${bitNames[index]}, ${valueBit(index)}, ${enableBit(index)});`,
  );
}

/** A pull does nothing to a pin that is always driven, and Verilator refuses it there. */
export function pulls(scope: ModuleScope): string[] {
  const isAlwaysOn = ({ enable }: PinDriver): boolean => {
    const folded = scope.folded(enable);
    return folded.op === 'const' && folded.value === mask(folded.width);
  };
  const driven = new Set(scope.module.pinDrivers?.filter(isAlwaysOn).map(({ pin }) => pin));
  const pulled = scope.module.signals.filter(({ name, pull, pulls }) => (pull ?? pulls) && !driven.has(name));
  return pulled.flatMap((pin) =>
    bitsOfPin(scope, pin).flatMap((bit, index) => (pullOn(pin, index) ? `pull${pullOn(pin, index)} (${bit});` : [])),
  );
}

/** Makes floating pins read as zero, more weakly than any pull. Verilator reads them so anyway. */
export function floatingZeros(scope: ModuleScope, isTop: boolean): string[] {
  const pins = scope.module.signals.filter(({ kind, pull, port }) => kind === 'pin' && !pull && (isTop || !port));
  const lines = pins.map(({ name, width }) => `assign (weak0, weak1) ${scope.names.of(name)} = ${width}'d0;`);
  return lines.length > 0 ? ['`ifndef VERILATOR', ...lines, '`endif'] : [];
}

function bitsOfPin(scope: ModuleScope, { name, width }: Signal): string[] {
  return Array.from({ length: width }, (_, index) => scope.names.of(name) + (width > 1 ? `[${index}]` : ''));
}
