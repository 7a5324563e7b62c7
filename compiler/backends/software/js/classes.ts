import { limbCount, SEQUENCER_STATUS } from '../program.js';
import type { SequencerProgram } from '../program.js';
import type { Member, Standalone } from '../standalone/standalone.js';

export function classOf(standalone: Standalone, name: string, names: ReadonlyMap<string, string>): string {
  const { members, sequencers } = standalone;
  const touch = sequencers ? ` this.#m[${sequencers.touched}] = 1;` : '';
  const summary = sequencers ? 'The sequencers of a design, as software.' : 'A model of a design, at power-on.';
  const head = `/** ${summary} Signals are numbers, and bigints past 53 bits. */
export class ${name} {
  /** Takes each line that the design prints. By default they go to the console. */
  onPrint;
  #m = $memory();
  #failure = '';
  #routines = $link(this.#m, (line) => this.onPrint(...$decode(line)), (text) => ([this.#failure] = $decode(text)));

  constructor({ onPrint = $writeLine } = {}) {
    this.onPrint = onPrint;
    this.#routines.${sequencers ? 'start' : 'settle'}();
    Object.seal(this);
  }`;
  const accessors = members.map((member) =>
    (member.role === 'memory' ? memoryMethods : signalAccessors)(member, names.get(member.name)!, touch),
  );
  const methods = sequencers ? sequencerMethods(sequencers) : modelMethods(standalone);
  return `${[head, ...accessors, ...methods].join('\n\n')}\n}\n\nexport default ${name};`;
}

function signalAccessors({ role, addresses, width, signed, note }: Member, name: string, touch: string): string {
  const write =
    role === 'output'
      ? `throw new TypeError('cannot set ${name}: the design drives it');`
      : `$put(this.#m, '${name}', [${addresses.join(', ')}], ${width}, ${signed}, value);${touch}`;
  return `  /** ${note} */
  get ${name}() { return $load(this.#m, ${addresses[0]}, ${width}, ${signed}); }
  set ${name}(value) { ${write} }`;
}

function memoryMethods({ name, addresses, width, depth, note }: Member, stem: string, touch: string): string {
  const offset = `$index(index, ${depth}) * ${limbCount(width)}`;
  return `  /** ${note} */
  read_${stem}(index) { return $load(this.#m, ${addresses[0]} + ${offset}, ${width}); }
  write_${stem}(index, value) {
    const offset = ${offset};
    $put(this.#m, '${name}', [${addresses.map((address) => `${address} + offset`).join(', ')}], ${width}, false, value);${touch}
  }`;
}

function modelMethods({ program, stepping }: Standalone): string[] {
  const failed = `this.#m[${program.failed}]`;
  const mayFinish = program.finished !== undefined;
  const gotFinish = `  /** Whether the design has ended the simulation. From then on, step makes no cycle. */
  got_finish() {
    return this.#m[${program.finished}] !== 0;
  }`;
  const step = `  /** ${stepping} It stops at a Failure. */
  step(cycles = 1) {
    let left = $count(cycles);
    do {
      left -= this.#routines.step(Math.min(left, 2 ** 30));
      this.#check();
    } while (left > 0${mayFinish ? ' && !this.got_finish()' : ''});
  }`;
  return [
    `  /** Settles the outputs, and acts on any clock edge since the last call. */
  eval() {
    this.#routines.evaluate();
    this.#check();
  }`,
    ...(stepping ? [step] : []),
    ...(mayFinish ? [gotFinish] : []),
    `  #check() {
    if (${failed} === 0) return;
    ${failed} = 0;
    throw new Failure(this.#failure);
  }`,
  ];
}

function sequencerMethods({ failed, cycles }: SequencerProgram): string[] {
  const statuses = (['ended', 'paused', 'waiting'] as const).map(
    (status) => `${SEQUENCER_STATUS[status]}: '${status}'`,
  );
  return [
    `  /** Begins again, as a reset does. Inputs, memories and registers with no reset value stay as they are. */
  start() {
    this.#routines.start();
  }`,
    `  /** Runs to the next sync, or as far as the sequencers can go. Gives 'paused', 'waiting' or 'ended'. */
  resume() {
    return this.#status(this.#routines.proceed(-1, -1, 1));
  }`,
    `  /** Like resume, but it passes every sync, and can stop after some cycles. */
  run(cycles = Infinity) {
    const count = cycles === Infinity ? cycles : $count(cycles);
    const [low, high] = count < 2 ** 62 ? [count | 0, (count / 2 ** 32) | 0] : [-1, -1];
    return this.#status(this.#routines.proceed(low, high, 0));
  }`,
    `  /** Whether any sequencer is running or about to begin. */
  alive() {
    return this.#routines.alive() !== 0;
  }`,
    `  /** The cycles since the start. */
  cycles() {
    return Number($load(this.#m, ${cycles}, 64));
  }`,
    `  /** Prints each output and the counts of cycles. */
  report() {
    this.#routines.report();
  }`,
    `  /** Runs to the end and reports, as hdlc --run does. Gives 1 after a failure or a deadlock, else 0. */
  main() {
    this.#routines.conclude(this.#routines.proceed(-1, -1, 0));
    if (this.#m[${failed}] !== 0) console.error('%s', this.#failure);
    return this.#m[${failed}];
  }`,
    `  #status(status) {
    if (this.#m[${failed}] !== 0) throw new Failure(this.#failure);
    return { ${statuses.join(', ')} }[status];
  }`,
  ];
}
