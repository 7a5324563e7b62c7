import { assign } from '../../../compiler/ir/body.js';
import { binary, constant, ref, resize, unary } from '../../../compiler/ir/build.js';
import type { Design, Signal } from '../../../compiler/ir/design.js';
import type { BinaryOp, Expr, UnaryOp } from '../../../compiler/ir/expression.js';

const BINARY = 'add sub mul udiv sdiv urem srem and or xor eq ne ult ule ugt uge slt sle sgt sge'.split(
  ' ',
) as BinaryOp[];
const SHIFTS: BinaryOp[] = ['shl', 'lshr', 'ashr'];
const UNARY: UnaryOp[] = ['not', 'neg', 'andr', 'orr', 'xorr'];

/** Every operator at one width: on unsigned and signed ports, with constants, and inside an unsigned sum. */
export function operatorDesign(width: number): Design {
  const signed = { kind: 'number', signed: true, fraction: 0 } as const;
  const inputs: Signal[] = [
    ...['a', 'b'].map((name) => ({ name, width })),
    ...['s', 't'].map((name) => ({ name, width, type: signed })),
    { name: 'n', width: 7 },
  ].map((input) => ({ ...input, kind: 'wire', port: 'input' }));
  const [a, b, s, t, n] = inputs.map(ref);
  const values = new Map<string, Expr>();
  for (const op of [...BINARY, ...SHIFTS]) {
    const onSigned = binary(op, s, t);
    values.set(`${op}_unsigned`, binary(op, a, b));
    values.set(`${op}_signed`, onSigned);
    values.set(`${op}_minus_one`, binary(op, s, constant(width, -1)));
    values.set(`${op}_in_sum`, binary('add', resize(onSigned, width), a));
  }
  for (const op of SHIFTS) values.set(`${op}_near`, binary(op, s, n));
  for (const op of UNARY) values.set(`${op}_alone`, unary(op, s));
  const outputs = [...values].map(([name, value]): Signal => ({
    name,
    width: value.width,
    kind: 'wire',
    port: 'output',
  }));
  const body = [...values].map(([name, value]) => assign(name, value));
  const module = { name: 'Operators', signals: [...inputs, ...outputs], memories: [], instances: [], enums: [] };
  return { top: module.name, modules: [{ ...module, processes: [{ kind: 'combinational', body }] }] };
}
