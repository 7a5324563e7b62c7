import { Random } from '../support/random.js';
import {
  BINARY,
  ROUNDINGS,
  clip,
  floorModulo,
  format,
  range,
  round,
  spell,
  spellBinary,
  whole,
  wrap,
} from './exact.js';
import type { Exact, Format } from './exact.js';

const WIDTHS = [0, 1, 31, 32, 33, 53, 64, 65, 100, 2, 5, 8];

interface Term {
  text: string;
  value: (inputs: Exact[]) => Exact;
}

class Generator {
  readonly random: Random;
  readonly inputs: Format[];

  constructor(seed: number) {
    this.random = new Random(`expressions ${seed}`);
    const fraction = (width: number) => (seed % 3 === 0 ? this.random.between(0, Math.min(width, 9)) : 0);
    this.inputs = WIDTHS.map((width) => format(this.random.chance(0.5), width, fraction(width)));
  }

  term(depth: number): Term {
    const { random } = this;
    if (depth === 0) {
      const index = random.between(0, WIDTHS.length - 1);
      return { text: `x${index}`, value: (inputs) => inputs[index] };
    }
    const a = this.term(depth - 1);
    const other = () => this.term(random.between(0, depth - 1));
    const of = (text: string, map: (value: Exact) => Exact): Term => ({
      text,
      value: (inputs) => map(a.value(inputs)),
    });
    const withOther = (b: Term, text: string, map: (a: Exact, b: Exact) => Exact): Term => ({
      text,
      value: (inputs) => map(a.value(inputs), b.value(inputs)),
    });
    const rounding = random.pick(ROUNDINGS);
    const binary = (b: Term) => {
      const operator = random.pick(Object.keys(BINARY));
      return withOther(b, spellBinary(operator, a.text, b.text), BINARY[operator]);
    };
    return random.pick<() => Term>([
      () => binary(other()),
      () => binary(other()),
      () => binary(other()),
      () => binary(this.constant()),
      () => of(`(-${a.text})`, (x) => ({ ...x, raw: -x.raw })),
      () => of(`${a.text}.abs`, (x) => ({ ...x, raw: x.raw < 0n ? -x.raw : x.raw })),
      () => {
        const amount = random.chance(0.5)
          ? this.typed(other(), format(false, random.between(1, 7)))
          : this.literal(BigInt(random.between(0, 70)));
        if (random.chance(0.5))
          return withOther(amount, `(${a.text} << ${amount.text})`, (x, n) => ({ ...x, raw: x.raw << n.raw }));
        return withOther(amount, `(${a.text} >> ${amount.text})`, (x, n) => ({ ...x, raw: x.raw >> n.raw }));
      },
      () => {
        const [b, c] = [other(), other()];
        const choose = (inputs: Exact[]) => {
          const [x, y] = [a.value(inputs), b.value(inputs)];
          return round(c.value(inputs).raw % 2n ? x : y, Math.max(x.fraction, y.fraction), 'floor');
        };
        // An input keeps the condition a signal: a known one would leave out the other arm's fraction bits.
        return { text: `((${c.text} + 0)[0] ^ x1[0] ^ x1[0] ? ${a.text} : ${b.text})`, value: choose };
      },
      () => {
        const type = this.format();
        return random.chance(0.5)
          ? of(`${a.text}.wrap(${type.name}, round: :${rounding})`, (x) => wrap(x, type, rounding))
          : of(`${a.text}.clip(${type.name}, round: :${rounding})`, (x) => clip(x, type, rounding));
      },
      () => {
        const fraction = random.between(0, 4);
        return of(`${a.text}.precision(${fraction}, round: :${rounding})`, (x) => round(x, fraction, rounding));
      },
      () => this.wrapping(a, other()),
      () => this.onBits(a, other()),
    ])();
  }

  private literal(raw: bigint): Term {
    return { text: raw < 0n ? `(${raw})` : String(raw), value: () => whole(raw) };
  }

  private constant(): Term {
    return this.literal((this.random.bits(this.random.pick(WIDTHS)) || 3n) * (this.random.chance(0.3) ? -1n : 1n));
  }

  private word(fraction = 0) {
    const width = this.random.pick(WIDTHS.slice(1));
    return format(this.random.chance(0.5), width, Math.min(fraction, width));
  }

  private format() {
    const fraction = this.random.pick([0, 0, 2]);
    const min = BigInt(this.random.between(-40, 20));
    return this.random.chance(0.3)
      ? range(min, min + BigInt(this.random.between(1, 90)), fraction)
      : this.word(fraction);
  }

  private typed(term: Term, type: Format): Term {
    return { text: `${term.text}.wrap(${type.name})`, value: (inputs) => wrap(term.value(inputs), type) };
  }

  private wrapping(left: Term, right: Term): Term {
    const types = [this.word(), this.word()];
    const [a, b] = [this.typed(left, types[0]), this.typed(right, types[1])];
    const operator = this.random.pick(['+', '-', '*']);
    const wider = types[Number(types[1].width > types[0].width)];
    return {
      text: `(${a.text} ${operator}% ${b.text})`,
      value: (inputs) => wrap(BINARY[` ${operator} `](a.value(inputs), b.value(inputs)), wider),
    };
  }

  /** Operations on a row of bits, modelled on a string with the highest bit first. */
  private onBits(term: Term, other: Term): Term {
    const { random } = this;
    const type = this.word();
    const { width } = type;
    const [a, n] = [this.typed(term, type), this.typed(other, format(random.chance(0.3), random.between(1, 8)))];
    const [low, count] = [random.between(0, width - 1), random.between(1, 40)];
    const at = (bits: string, index: bigint, size: number) =>
      index < 0n ? '0' : bits.slice(0, Math.max(0, width - Number(index))).slice(-size);
    const left = (bits: string, turn: bigint) => bits.repeat(2).substr(Number(floorModulo(turn, BigInt(width))), width);
    const ones = (bits: string) => bits.replaceAll('0', '').length;
    const [text, map] = random.pick<[string, (bits: string, n: bigint) => string]>([
      [`(~${a.text}).bits`, (bits) => bits.replace(/./g, (bit) => (bit === '0' ? '1' : '0'))],
      [`${a.text}.reverse`, (bits) => [...bits].reverse().join('')],
      [`${a.text}[${width - 1}..${low}]`, (bits) => bits.slice(0, width - low)],
      [`${a.text}.head(${low})`, (bits) => bits.slice(0, low)],
      [`${a.text}.tail(${low})`, (bits) => bits.slice(low)],
      [`cat(${a.text}, b"10", ${a.text}[-1].repeat(3))`, (bits) => `${bits}10${bits[0].repeat(3)}`],
      [`${a.text}[${n.text} + x1[0] - x1[0], ${count}]`, (bits, index) => at(bits, index, count)],
      [`${a.text}.rotate_left(${n.text})`, left],
      [`${a.text}.rotate_right(${n.text})`, (bits, turn) => left(bits, -turn)],
      [`${a.text}.rotate_left(${count})`, (bits) => left(bits, BigInt(count))],
      [`${a.text}.count_ones`, (bits) => ones(bits).toString(2)],
      [
        `cat(${a.text}.and_r, ${a.text}.or_r, ${a.text}.xor_r)`,
        (bits) => `${Number(ones(bits) === width)}${Number(ones(bits) > 0)}${ones(bits) % 2}`,
      ],
    ]);
    const bitsOf = (inputs: Exact[]) => BigInt.asUintN(width, a.value(inputs).raw).toString(2).padStart(width, '0');
    // A result that is known would be a bare number, with rules of its own.
    return {
      text: `(${text} + x1[0] - x1[0])`,
      value: (inputs) => whole(BigInt(`0b0${map(bitsOf(inputs), n.value(inputs).raw)}`)),
    };
  }
}

/** A module of random expressions, and a test that expects what plain arithmetic gives. */
export function randomExpressions(seed: number, count = 25, vectors = 8) {
  const generator = new Generator(seed);
  const { random, inputs } = generator;
  const terms = Array.from({ length: count }, () => generator.term(random.between(1, 3)));
  const lines = [`module Expressions${seed}`, ...inputs.map(({ name }, index) => `  input x${index}: ${name}`)];
  terms.forEach(({ text }, index) =>
    lines.push(`  e${index} = ${text}`, `  output y${index}: e${index}.type = e${index}`),
  );
  lines.push('end', `test "seed ${seed}" do`, `  dut = Expressions${seed}.new`);
  for (let vector = 0; vector < vectors; vector++) {
    const values = inputs.map((type) => wrap({ raw: random.bits(type.width), fraction: type.fraction }, type));
    values.forEach((value, index) => lines.push(`  dut.x${index} := ${spell(value)}`));
    terms.forEach(({ value }, index) => {
      const wanted = spell(value(values));
      lines.push(
        `  expect dut.y${index} == ${wanted} && (dut.y${index}.type.min..dut.y${index}.type.max).include?(${wanted})`,
      );
    });
    lines.push('  step');
  }
  return [...lines, 'end', ''].join('\n');
}
