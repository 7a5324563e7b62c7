import { expect, test } from 'vitest';
import { Circuit } from '../../../runtime/flow/circuit.js';

const PORTS = { x: { direction: 'input', bits: [2, 3, 4, 5] } };

function circuitOf(leaves, ...cells) {
  const named = cells.map(([type, connections, parameters = {}], index) => [index, { type, connections, parameters }]);
  return new Circuit({ ports: PORTS, cells: Object.fromEntries(named), netnames: {}, attributes: {} }, leaves);
}

test('of all LUTs of three inputs, only the one with its table and the inverse match a net of gates', () => {
  const leaves = new Map();
  const gates = circuitOf(
    leaves,
    ['$_MUX_', { A: [10], B: [3], S: [4], Y: [11] }],
    ['$_XOR_', { A: [2], B: [3], Y: [10] }],
  );
  let table = 0;
  for (let row = 0; row < 8; row++) table |= (row & 4 ? (row >> 1) & 1 : (row ^ (row >> 1)) & 1) << row;
  const matches = Array.from({ length: 256 }, (_, each) => each).filter((each) => {
    const lut = ['SB_LUT4', { I0: [2], I1: [3], I2: [4], I3: ['0'], O: [20] }, { LUT_INIT: each.toString(2) }];
    return circuitOf(leaves, lut).signature(20) === gates.signature(11);
  });
  expect(new Set(matches)).toEqual(new Set([table, table ^ 255]));
});

test('a net that never changes matches nothing, and a loop ends', () => {
  const circuit = circuitOf(
    new Map(),
    ['$_XOR_', { A: [2], B: [2], Y: [10] }],
    ['$_MUX_', { A: [11], B: [3], S: [4], Y: [11] }],
  );
  expect(circuit.signature(10)).toBeUndefined();
  expect(circuit.order.toSorted()).toEqual([10, 11]);
});
