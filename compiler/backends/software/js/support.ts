export const FAILURE = `/** A check in the design failed. */
export class Failure extends Error {
  name = 'Failure';
}`;

export const PRELUDE = `/** A value of more than 53 bits is a bigint. */
function $load(m, address, width, signed = false) {
  if (width <= 32) return signed ? (m[address] << (32 - width)) >> (32 - width) : m[address] >>> 0;
  let bits = 0n;
  for (let limb = (width - 1) >> 5; limb >= 0; limb--) bits = (bits << 32n) | BigInt(m[address + limb] >>> 0);
  const value = signed ? BigInt.asIntN(width, bits) : bits;
  return width <= 53 ? Number(value) : value;
}

function $store(m, address, width, value) {
  if (width <= 32 && typeof value === 'number') m[address] = value & (-1 >>> (32 - width));
  else {
    let bits = BigInt.asUintN(width, BigInt(value));
    for (let limb = 0; 32 * limb < width; limb++, bits >>= 32n) m[address + limb] = Number(bits & 0xffffffffn);
  }
}

function $integer(value, what) {
  if (typeof value === 'boolean') return Number(value);
  if (typeof value === 'bigint' || Number.isInteger(value)) return value;
  throw new TypeError(\`\${what} must be an integer, not \${typeof value === 'number' ? value : typeof value}\`);
}

function $put(m, name, addresses, width, signed, given) {
  const value = $integer(given, name);
  if (typeof value === 'number' && !Number.isSafeInteger(value)) {
    throw new RangeError(\`\${value} may have lost bits, so give \${name} a bigint\`);
  }
  const bound = width <= 53 ? 2 ** (width - signed) : 1n << BigInt(width - signed);
  if (value >= bound || value < (signed ? -bound : 0)) {
    throw new RangeError(\`\${value} does not fit in \${name}, which has \${width} \${signed ? '' : 'un'}signed bits\`);
  }
  for (const address of addresses) $store(m, address, width, value);
}

function $count(cycles) {
  const count = Number($integer(cycles, 'a count of cycles'));
  if (count < 0) throw new RangeError('a count of cycles cannot be negative');
  return count;
}

function $writeLine(text, bytes) {
  if (bytes && globalThis.process) globalThis.process.stdout.write(Uint8Array.from([...bytes, 10]));
  else console.log('%s', text);
}

/** A byte that was printed by itself stands in a line as a lone surrogate. Gives the text, and the bytes if it has any. */
function $decode(line) {
  if (!/[\\udc80-\\udcff]/u.test(line)) return [line];
  const bytesOf = (one) => (/[\\udc80-\\udcff]/u.test(one) ? [one.charCodeAt(0) & 255] : [...new TextEncoder().encode(one)]);
  const bytes = Uint8Array.from([...line].flatMap(bytesOf));
  return [new TextDecoder('utf-8', { ignoreBOM: true }).decode(bytes), bytes];
}`;

/** For the bodies of `extern def`s. One may only mention the word, so a browser must still load the file. */
export const REQUIRE = `const require = globalThis.process && (await import('node:module')).createRequire(import.meta.url);`;

export const HELPERS = {
  $decimal: `function $decimal(value, fraction) {
  if (value < 0) return \`-\${$decimal(-value, fraction)}\`;
  if (fraction <= 0) return String(BigInt(value) << BigInt(-fraction));
  const digits = String(BigInt(value) * 5n ** BigInt(fraction)).padStart(fraction + 1, '0');
  return \`\${digits.slice(0, -fraction)}.\${digits.slice(-fraction)}\`.replace(/\\.?0*$/, '');
}`,
  $char: `function $char(byte) {
  return String.fromCharCode(byte < 128 ? byte : 0xdc00 + byte);
}`,
  $index: `function $index(given, depth) {
  const index = Number($integer(given, 'an index'));
  if (index < 0 || index >= depth) throw new RangeError(\`\${index} is not an index of a memory with \${depth} words\`);
  return index;
}`,
};

export function mainOf(name: string): string {
  return `// It runs only when it is the program that Node was given.
if (globalThis.process?.argv?.[1]) {
  import('node:fs').then(({ existsSync, realpathSync }) => {
    const { process, URL } = globalThis;
    const paths = [process.argv[1], new URL(import.meta.url)];
    const isMain = paths.every(existsSync) && realpathSync(paths[0]) === realpathSync(paths[1]);
    if (isMain) process.exitCode = new ${name}().main();
  });
}`;
}
