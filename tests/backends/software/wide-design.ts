import { assign } from '../../../compiler/ir/body.js';
import { binary, concat, constant, mux, ref, resize, slice, unary } from '../../../compiler/ir/build.js';
import type { Design, Signal } from '../../../compiler/ir/design.js';
import type { Expr } from '../../../compiler/ir/expression.js';
import { Random } from '../../support/random.js';
import { operatorDesign } from '../hdl/operators.js';

export const EDGE_WIDTHS = [31, 32, 33, 63, 64, 65, 127, 128, 129];

/** Most of its values have an extreme in each word, so that carries run through and only low words differ. */
export class EdgeValues extends Random {
  override bits(width: number) {
    if (this.chance(0.4)) return super.bits(width);
    let value = 0n;
    for (let filled = 0; filled < width; filled += 32) {
      value =
        (value << 32n) |
        BigInt(this.pick([0, 0, 1, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 32 - 1, this.between(0, 2 ** 32 - 1)]));
    }
    return BigInt.asUintN(width, value);
  }
}

/** Every operator at one width, with what moves bits between words, and registers that are written in place. */
export function wideDesign(width: number): Design {
  const [module] = operatorDesign(width).modules;
  const [a, b, s, t, n] = module.signals.slice(0, 5).map(ref);
  const registers = ['x', 'y', 'z'].map((name): Signal => ({ name, width, kind: 'register', port: 'output' }));
  const [x, y, z] = registers.map(ref);
  const sum = binary('add', a, b);
  const rotated = (value: Expr, by: number) => concat([slice(value, 0, by), slice(value, by, width - by)]);
  const masks = new Random(width);
  const parity = () => unary('xorr', binary('and', a, constant(width, masks.bits(width))));
  const values = [
    ...[1, 13, 30, 32, 33, 64].filter((by) => by < width).flatMap((by) => [rotated(a, by), rotated(sum, by)]),
    ...[1, 29].flatMap((low) => [slice(a, low, width - low), slice(sum, low, width - low - 1)]),
    concat([slice(a, 3, 9), ...Array<Expr>(20).fill(slice(sum, width - 1, 1)), slice(b, width - 20, 20)]),
    concat([...Array.from({ length: 37 }, parity), n]),
    ...[1, 31, 70].map((more) => resize(s, width + more, true)),
    binary('mul', resize(a, 2 * width), resize(b, 2 * width)),
    binary('mul', resize(s, 2 * width, true), resize(t, 2 * width, true)),
    ...[7, 16, 17, 31].map((bits) =>
      binary('mul', resize(slice(s, 0, bits), 64, true), resize(slice(t, 0, 31), 64, true)),
    ),
    ...[
      [32, 16],
      [30, 17],
      [22, 21],
      [22, 22],
      [1, 2],
    ]
      .filter(([bits]) => bits <= width)
      .map(([bits, other]) => binary('mul', resize(slice(s, 0, bits), 70, true), resize(slice(t, 0, other), 70, true))),
    binary('mul', resize(slice(a, 0, 30), 47), resize(slice(t, 0, 16), 47, true)),
    binary('mul', resize(slice(s, 0, 18), width, true), constant(width, -19009)),
    binary('udiv', a, constant(width, 1000)),
    binary('urem', a, resize(slice(b, 0, 31), width)),
    binary('ult', sum, a),
    mux(binary('ult', a, b), sum, a),
    mux(binary('sge', s, t), s, t),
    mux(slice(s, width - 1, 1), sum, binary('sub', a, b)),
    mux(slice(sum, width - 1, 1), binary('sub', a, b), constant(width, -3)),
  ];
  const outputs = values.map((value, at): Signal => ({
    name: `o${at}`,
    width: value.width,
    kind: 'wire',
    port: 'output',
  }));
  const updates = [
    assign('x', binary('xor', y, a)),
    assign('y', mux(binary('slt', x, z), binary('add', x, z), b)),
    assign('z', binary('sub', rotated(x, 5), y)),
  ];
  const signals: Signal[] = [{ name: 'clk', width: 1, kind: 'wire', port: 'input' }, ...registers, ...outputs];
  const processes = [
    ...module.processes,
    { kind: 'combinational', body: values.map((value, at) => assign(`o${at}`, value)) },
    { kind: 'clocked', clock: 'clk', edge: 'rise', onReset: [], body: updates },
  ] as const;
  return { top: module.name, modules: [{ ...module, signals: [...module.signals, ...signals], processes }] };
}
