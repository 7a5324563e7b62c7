/** Forms that the printers treat specially, and that chance alone seldom makes. Each reads the design and shows outputs. */
import { BINARY, spellBinary, wrap } from '../elaborate/exact.js';
import { BASE } from './judge.js';
import type { Frame, Signal, Statement } from './judge.js';
import { placeIn, whole } from './places.js';
import type { Place, Scope, Term } from './places.js';
import { number, ones, times, vec, word } from './shapes.js';
import type { Shape } from './shapes.js';
import { connection, register } from './statements.js';
import { amount, condition, typed } from './terms.js';

export class Extras {
  readonly body: Statement[] = [];
  readonly outputs: Signal[] = [];
  readonly state: Signal[] = [];
  /** Lines for the top of the file. */
  readonly declarations: string[] = [];

  /** `input` is a `Bool` that is never known at compile time. */
  constructor(
    private readonly scope: Scope,
    private readonly input: Signal,
  ) {
    const { random } = scope;
    if (random.chance(0.3)) this.repeatOperands();
    if (random.chance(0.3)) this.addBundles();
    if (random.chance(0.3)) this.addArray();
    if (random.chance(0.3)) this.addUngated();
    if (random.chance(0.2)) this.addOpenPort();
    if (random.chance(0.2)) this.addLateFinish();
    if (random.chance(0.1)) this.say('formal "inside" do', `  cover ${condition(scope, 1).text}`, 'end');
    if (random.chance(0.1)) this.addPinParts();
    if (random.chance(0.3)) this.addNarrowed();
    if (random.chance(0.3)) this.addFields();
    for (const shape of scope.shapes) if (shape.kind === 'enum') this.addOrder(shape);
  }

  private say(...lines: string[]) {
    this.body.push({ lines, run: () => {} });
  }

  private show(value: Term) {
    const signal = { name: `extra${this.outputs.length}`, shape: value.shape };
    this.outputs.push(signal);
    this.body.push(connection(whole(signal), value, `output ${signal.name}: ${value.shape.name} = ${value.text}`));
  }

  private connectIf(place: Place, value: Term, when: Term) {
    const { lines, run } = connection(place, value);
    this.body.push({ lines: [`${lines[0]} if ${when.text}`], run: (frame) => void (when.bits(frame) && run(frame)) });
  }

  private addRegister(name: string, shape: Shape) {
    const { signal, text } = register({ ...this.scope, shapes: [shape] }, name, BASE);
    this.state.push(signal);
    this.body.push({ lines: [text], run: () => {} });
    return signal;
  }

  /** The same operation on the same operands, kept to several widths. */
  private repeatOperands() {
    const { random } = this.scope;
    const [left, right] = times(2, () => amount(this.scope, 0));
    const operator = random.pick([' * ', ' * ', ' + ', ' - ']);
    times(random.between(2, 3), () => {
      const shape = number(random.chance(0.5), random.between(2, 24));
      const text = `(${spellBinary(operator, left.text, right.text)} + ${right.text}).wrap(${shape.name})`;
      const bits = (frame: Frame) => {
        const result = BINARY[operator](left.value(frame), right.value(frame));
        return wrap(BINARY[' + '](result, right.value(frame)), shape, 'floor').raw & ones(shape.width);
      };
      this.show({ text, shape, bits });
    });
  }

  /** A wire and a register that are no ports, which SystemVerilog declares as structs. */
  private addBundles() {
    const { scope } = this;
    const fields = ['first', 'type', 'last'].map((name): [string, Shape] => [name, scope.random.pick(scope.shapes)]);
    const width = fields.reduce((sum, [, field]) => sum + field.width, 0);
    const shape: Shape = { kind: 'bundle', name: 'Extra', fields, width };
    this.declarations.push(`bundle ${shape.name}`, ...fields.map(([name, field]) => `  ${name}: ${field.name}`), 'end');
    const wire = { name: 'extra_wire', shape };
    const first = typed(scope, shape, 1);
    this.body.push(connection(whole(wire), first, `wire ${wire.name}: ${shape.name} = ${first.text}`));
    if (scope.random.chance(0.5)) this.connectIf(whole(wire), typed(scope, shape, 1), condition(scope, 1));
    const held = this.addRegister('extra_held', shape);
    this.connectIf(whole(held), valueOf(whole(wire)), valueOf(whole(this.input)));
    for (const signal of [wire, held, held]) this.show(valueOf(placeIn(scope, signal)!));
    this.show(valueOf(whole(held)));
  }

  /** A vector of registers that is no port, which the outputs declare as an array. */
  private addArray() {
    const { scope } = this;
    const element = scope.random.pick(scope.shapes.filter(({ width }) => width <= 40));
    const array = this.addRegister('extra_array', vec(scope.random.between(2, 8), element));
    const somePart = () => placeIn(scope, array, scope.random.chance(0.7) ? (shape) => shape === element : undefined)!;
    for (const place of times(3, somePart)) this.connectIf(place, typed(scope, place.shape, 1), condition(scope, 1));
    for (const place of times(3, somePart)) this.show(valueOf(place));
    this.show(valueOf(whole(array)));
  }

  /** A value that fits only under its condition. */
  private addNarrowed() {
    const { scope } = this;
    const source = this.addWire('extra_wide', number(true, scope.random.between(5, 40)));
    const [low, shape] = [BigInt(scope.random.between(-9, 3)), word(3)];
    const offset = (frame: Frame) => BigInt.asIntN(source.shape.width, source.bits(frame)) - low;
    this.show({
      text: `${source.text} >= ${low} && ${source.text} - 8 < ${low} ? ${source.text} - (${low}) : 5`,
      shape,
      bits: (frame) => (offset(frame) >= 0n && offset(frame) < 8n ? offset(frame) : 5n),
    });
  }

  private addFields() {
    const source = this.addWire('extra_code', word(6));
    const field = (bits: bigint) => (bits & 32n ? ((bits & 3n) << 3n) | ((bits >> 2n) & 6n) : bits & 31n);
    const text = `case ${source.text} when b"1 f[2:1] ? f[4|3]", b"0 f:5" then f end`;
    this.show({ text, shape: word(5), bits: (frame) => field(source.bits(frame)) });
  }

  private addOrder(shape: Extract<Shape, { kind: 'enum' }>) {
    const { scope } = this;
    const { name, members } = shape;
    const [left, right] = times(2, () => {
      const [when, [a, b]] = [condition(scope, 1), times(2, () => scope.random.between(0, members.length - 1))];
      const text = `(${when.text} ? ${name}.${members[a][0]} : ${name}.${members[b][0]})`;
      return { text, place: (frame: Frame) => (when.bits(frame) ? a : b) };
    });
    const isBefore = (frame: Frame) => BigInt(left.place(frame) < right.place(frame));
    this.show({ text: `${left.text} < ${right.text}`, shape: word(1), bits: isBefore });
    this.show({
      text: `${left.text}.succ`,
      shape,
      bits: (frame) => members[(left.place(frame) + 1) % members.length][1],
    });
    this.show({ text: `${right.text}.pred`, shape, bits: (frame) => members.at(right.place(frame) - 1)![1] });
  }

  private addWire(name: string, shape: Shape) {
    const value = typed(this.scope, shape, 1);
    this.body.push(connection(whole({ name, shape }), value, `wire ${name}: ${shape.name} = ${value.text}`));
    return { ...value, text: name };
  }

  /** A later connection replaces the `dont_care`. */
  private addOpenPort() {
    const signal = { name: 'extra_open', shape: this.scope.random.pick(this.scope.shapes) };
    this.outputs.push(signal);
    this.say(`output ${signal.name}: ${signal.shape.name}`, `dont_care <> ${signal.name}`);
    this.body.push(connection(whole(signal), typed(this.scope, signal.shape, 1)));
  }

  /** No test lasts long enough, so every output must hold it and none may act on it. */
  private addLateFinish() {
    this.say(
      'reg extra_age: UInt(20) = 0, init: 0',
      'extra_age := extra_age + 1',
      `finish if extra_age == 999_999 && ${this.input.name}`,
    );
  }

  /** The first connection holds whether or not it is made. */
  private addUngated() {
    const { scope } = this;
    const signal = { name: 'extra_ungated', shape: scope.random.pick(scope.shapes) };
    const first = typed(scope, signal.shape, 1);
    this.outputs.push(signal);
    this.body.push(
      { lines: [`output ${signal.name}: ${signal.shape.name} = ungated`], run: () => {} },
      connection(whole(signal), first, `${signal.name} := ${first.text} if ${this.input.name}`),
    );
    const later = placeIn(scope, signal)!;
    this.connectIf(later, typed(scope, later.shape, 1), condition(scope, 1));
  }

  /** Cells whose pins join some bits of a wider pin, a plain output and a plain input. */
  private addPinParts() {
    const { random } = this.scope;
    const [width, low, above] = [random.between(1, 3), random.between(0, 2), random.between(1, 2)];
    const [part, bus, restsHigh] = [word(width), word(low + width + above), random.chance(0.5)];
    this.declarations.push(`module ExtraCell
  inout pin: ${part.name}
  input on: Bool
  input value: ${part.name}
  output level: ${part.name} = pin
  pin := value if on
end
module ExtraHeader
  inout bus: ${bus.name}
  input on: Bool
  input value: ${part.name}
  output seen: ${bus.name} = bus
  output plain: ${part.name}
  output back: ${part.name} = ExtraCell.new(pin: value, on: false, value: 0).level
  ${restsHigh ? 'pullup' : 'pulldown'}(bus)
  ExtraCell.new(pin: bus[${low}, ${width}], on: on, value: value)
  ExtraCell.new(on: true, value: ~value).pin <> plain
end`);
    const [on, value] = [condition(this.scope, 1), typed(this.scope, part, 1)];
    this.body.push({ lines: [`extra_header = ExtraHeader.new(on: ${on.text}, value: ${value.text})`], run: () => {} });
    const rest = restsHigh ? ones(bus.width) : 0n;
    const driven = (frame: Frame) => (rest & ~(ones(width) << BigInt(low))) | (value.bits(frame) << BigInt(low));
    this.show({ text: 'extra_header.seen', shape: bus, bits: (frame) => (on.bits(frame) ? driven(frame) : rest) });
    this.show({ text: 'extra_header.plain', shape: part, bits: (frame) => value.bits(frame) ^ ones(width) });
    this.show({ text: 'extra_header.back', shape: part, bits: value.bits });
  }
}

function valueOf({ text, shape, root, get }: Place): Term {
  return { text, shape, bits: (frame) => get(frame, frame.read(root)) };
}
