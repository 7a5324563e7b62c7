import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CASES, compiled, outcome } from './support.js';

// An observer makes the simulator go through every instant, where it would otherwise leap over whole cycles.
const WATCHING = { observers: [{ start() {}, instant() {} }] };

test.each(readdirSync(CASES).filter((name) => name.endsWith('.hdl') && name !== 'parts.hdl'))('%s', async (name) => {
  const { tests } = compiled(readFileSync(join(CASES, name), 'utf8'));
  expect(tests.length).toBeGreaterThan(0);
  const printed: string[] = [];
  for (const item of tests) {
    const result = await outcome(item);
    expect(result.failure, item.name).toBeUndefined();
    expect(result.status).toBe('passed');
    if (result.cycles < 100_000) expect(await outcome(item, WATCHING)).toEqual(result);
    printed.push(...result.printed);
  }
  const expected = join(CASES, name.replace(/hdl$/, 'out'));
  expect(printed.map((line) => `${line}\n`).join('')).toBe(existsSync(expected) ? readFileSync(expected, 'utf8') : '');
});
