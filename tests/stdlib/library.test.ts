import { expect, test } from 'vitest';
import { LIBRARY_FILES } from '../../compiler/elaborate/loader.js';
import { compileFile, compileText, hdlFiles, messagesOf, passTests, sound } from '../support/hdl.js';

test.each(hdlFiles('stdlib/tests').filter((path) => !path.endsWith('proofs.hdl')))(
  '%s passes, with no warning',
  async (path) => {
    const compilation = compileFile(path);
    expect(messagesOf(compilation)).toBe('');
    await passTests(compilation, { seed: 1 });
  },
);

test('hints know of every file in the library', () => {
  expect(hdlFiles('stdlib').filter((path) => !path.includes('tests'))).toEqual(
    LIBRARY_FILES.map((name) => `stdlib/${name}.hdl`),
  );
});

function primeFactors(number: bigint) {
  const factors = new Set<bigint>();
  for (let divisor = 2n; divisor * divisor <= number; divisor++) {
    for (; number % divisor === 0n; number /= divisor) factors.add(divisor);
  }
  return number > 1n ? [...factors, number] : [...factors];
}

/** x^exponent modulo a polynomial over GF(2). */
function powerOfX(exponent: bigint, polynomial: bigint, degree: number) {
  const timesX = (a: bigint) => ((a << 1n) >> BigInt(degree) ? (a << 1n) ^ polynomial : a << 1n);
  const times = (a: bigint, b: bigint) =>
    [...b.toString(2)].reduce((sum, bit) => timesX(sum) ^ (bit === '1' ? a : 0n), 0n);
  return [...exponent.toString(2)].reduce(
    (power, bit) => (bit === '1' ? timesX(times(power, power)) : times(power, power)),
    1n,
  );
}

test('every built-in LFSR polynomial is primitive', () => {
  const lines: string[] = [];
  sound(
    compileText('require "std/coding"\n((1..32).to_a + [64]).each { |width| debug(lfsr_taps(width)) }', {
      onDebug: (line) => lines.push(line),
    }),
  );
  expect(lines).toHaveLength(33);
  for (const line of lines) {
    const taps: number[] = JSON.parse(line.slice(line.indexOf('[')));
    const polynomial = taps.reduce((sum, tap) => sum | (1n << BigInt(tap)), 1n);
    const period = 2n ** BigInt(taps[0]) - 1n;
    expect(powerOfX(period, polynomial, taps[0]), line).toBe(1n);
    for (const prime of primeFactors(period)) expect(powerOfX(period / prime, polynomial, taps[0]), line).not.toBe(1n);
  }
});
