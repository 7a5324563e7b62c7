// Releases wrote the `version-*.yaml` files. Never write one again: they stand for those that users have kept.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { emitYaml } from '../../../compiler/backends/yaml/emit.js';
import { loadYaml } from '../../../compiler/backends/yaml/load.js';
import * as schema from '../../../compiler/ir/schema.js';
import { optionFor } from '../../../compiler/ir/shapes.js';
import { simulate } from '../../../runtime/simulator/simulation.js';
import { designOf } from '../hdl/emitted.js';

const NAMES = readdirSync(import.meta.dirname).filter((name) => /^version-.*\.yaml$/.test(name));
const textOf = (name) => readFileSync(join(import.meta.dirname, name), 'utf8');
const load = (name) => loadYaml({ path: name, text: textOf(name) });

test.each(NAMES)('%s opens whole, and is written again byte for byte', (name) => {
  expect(emitYaml(load(name))[0].text).toBe(textOf(name));
});

test('the stored operators mean what they did', () => {
  const simulation = simulate(load('version-1-rest.yaml')).set({ a: 13, b: 2, s: -7, t: 2 });
  const values = (name, count) =>
    Array.from({ length: count }, (_, index) => Number(simulation.get(`${name}[${index}]`)));
  expect(values('sums', 6)).toEqual([15, 11, 10, 6, 1, 13]);
  expect(values('bitwise', 6)).toEqual([0, 15, 15, 2, 4, 3]);
  expect(values('tests', 13)).toEqual([0, 1, 0, 0, 1, 1, 1, 1, 0, 0, 0, 1, 1]);
});

// prettier-ignore
const NOT_STORED = [
  // Newer than the first release.
  'integer.boolean', 'integer.signed', 'integer.width', 'memories.initUnknown', 'signals.initUnknown',
  'enums.comments', 'arms.comment', 'assign.comment', 'case.comment', 'instances.comment', 'memories.comment', 'modules.comment',
  'modules.fileComment', 'signals.comment', 'write.comment', 'const.radix', 'memories.radix', 'patterns.radix', 'signals.radix',
  'instances.offsets', 'signals.pulls', 'external.clock', 'external.failure', 'external.imported',
  'model.language', 'print.finish',
  // Lowering and pruning leave none of these.
  'assign.crossing', 'assume.fromContract', 'assume.values', 'cover.fromContract', 'cover.values', 'contracts.requires',
  'memories.probe', 'signals.probe', 'modules.sequencers', 'assert.obligation', 'assume.obligation', 'cover.obligation',
  'assert.granted', 'assume.granted', 'cover.granted',
  // It takes a file of half a megabyte.
  'states.incomplete',
];

test('the stored files have every field and kind of the IR', () => {
  const [offered, used] = [new Set(), new Set()];
  const visit = (shape, value, owner) => {
    if (shape.form === 'lazy') visit(shape.get(), value, owner);
    if (shape.form === 'either') visit(optionFor(shape, value), value, owner);
    if (shape.form === 'list') for (const item of value) visit(shape.item, item, owner);
    if (shape.form === 'variant') {
      for (const kind of shape.cases.keys()) offered.add(`${shape.tag}=${kind}`);
      used.add(`${shape.tag}=${value[shape.tag]}`);
      visit(shape.cases.get(value[shape.tag]), value, value[shape.tag]);
    }
    for (const [name, field] of shape.form === 'record' ? shape.fields : []) {
      if (field.isUnsaved) continue;
      offered.add(`${owner}.${name}`);
      if (value[name] === undefined || value[name] === field.usual) continue;
      used.add(`${owner}.${name}`);
      visit(field, value[name], name);
    }
  };
  for (const name of NAMES) visit(schema.design, load(name), 'design');
  expect([...offered].filter((each) => !used.has(each)).sort()).toEqual(NOT_STORED.toSorted());
});

test.each([
  ['y := 3', 1],
  ['y := 3 # a comment', 2],
  ['y := 0x3', 2],
  ['y := 0\ncase a\nwhen 0b10 then y := a\nwhen 3 then y := 1\nend', 2],
  ['y := Box(3).new.y', 1],
  ['y := Box(true).new.y', 2],
])('a file says the oldest version that holds it: %s', (line, version) => {
  const box = 'extern module Box(p)\nparameter P: p\noutput y: UInt(2)\nend';
  const design = designOf(`${box}\nmodule Top\ninput a: UInt(2)\noutput y: UInt(2)\n${line}\nend`);
  expect(emitYaml(design)[0].text).toContain(`\nversion: ${version}\n`);
});

test('stored latches still run', () => {
  expect(simulate(load('version-2.yaml')).set({ d: 3 }).step(4).get('s')).toBe(12);
});
