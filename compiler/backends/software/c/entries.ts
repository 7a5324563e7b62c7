import { indent } from '../../hdl/layout.js';
import { limbCount, SEQUENCER_STATUS } from '../program.js';
import type { SequencerProgram } from '../program.js';
import type { Member, Standalone } from '../standalone/standalone.js';
import { cFunction } from './source.js';
import type { CSource } from './source.js';
import { declaration, fromWords, isWide, load, parameter, scalarType, store } from './values.js';

/** A function that the header declares. */
export interface ApiFunction {
  readonly comment: string;
  readonly head: string;
  readonly body: readonly string[];
}

/** The public functions of a C output, and the copying between the struct's fields and the program's memory. */
export class ApiFunctions {
  private readonly self: string;
  private readonly signals: readonly Member[];

  constructor(
    private readonly standalone: Standalone,
    private readonly source: CSource,
    private readonly names: ReadonlyMap<string, string>,
  ) {
    this.self = `${source.type} *self`;
    this.signals = standalone.members.filter(({ role }) => role !== 'memory');
  }

  copying(): string[] {
    const { source, self, signals } = this;
    const prologue = ['uint32_t *const m = self->hdlc.state;', '(void)m;'];
    const taken = signals.filter(({ role }) => role !== 'output').flatMap((member) => this.take(member));
    const given = signals.map((member) => load(source, member, this.field(member), ['m', member.addresses[0]]));
    return [
      cFunction(`static void ${source.own('take')}(${self})`, [...prologue, ...taken]),
      cFunction(`static void ${source.own('give')}(${self})`, [...prologue, ...given]),
    ];
  }

  all(): ApiFunction[] {
    const { sequencers, members } = this.standalone;
    const memories = members.filter(({ role }) => role === 'memory');
    return sequencers
      ? [...this.ofSequencers(sequencers), ...memories.flatMap((memory) => this.ofMemory(memory, sequencers))]
      : this.ofModel();
  }

  main(): string {
    const { type } = this.source;
    const main = cFunction('int main(void)', [
      `static ${type} self;`,
      `${type}_init(&self);`,
      `return ${type}_main(&self);`,
    ]);
    return `#ifndef HDLC_NO_MAIN\n${main}\n#endif`;
  }

  private field({ name }: Member): string {
    return `self->${this.names.get(name)}`;
  }

  /** Sequencers must hear of a change, and a register that they share has a second copy. */
  private take(member: Member): string[] {
    const { source } = this;
    const { sequencers } = this.standalone;
    const [first] = member.addresses;
    const stores = member.addresses.flatMap((address) => store(source, member, this.field(member), ['m', address]));
    if (!sequencers) return stores;
    const change = [...stores, `m[${sequencers.touched}] = 1;`];
    if (!isWide(member)) {
      return [`if (${this.field(member)} != ${fromWords(source, member, ['m', first])}) {`, ...indent(change), '}'];
    }
    const compare = [
      `${declaration(member, 'value')};`,
      load(source, member, 'value', ['m', first]),
      `if (memcmp(value, ${this.field(member)}, sizeof value) != 0) {`,
    ];
    return ['{', ...indent([...compare, ...indent(change), '}']), '}'];
  }

  private around(body: readonly string[]): string[] {
    return [`${this.source.own('take')}(self);`, ...body, `${this.source.own('give')}(self);`];
  }

  private init(routine: string, comment: string): ApiFunction {
    const { source } = this;
    const body = [
      'memset(self, 0, sizeof *self);',
      `${source.own('fill')}(self->hdlc.state);`,
      `${source.routine(routine)}(self);`,
      `${source.own('give')}(self);`,
    ];
    return { comment, head: `void ${source.type}_init(${this.self})`, body };
  }

  private ofModel(): ApiFunction[] {
    const { source, self } = this;
    const { type } = source;
    const { program, stepping } = this.standalone;
    const failed = `self->hdlc.state[${program.failed}]`;
    const checked = (body: readonly string[]): string[] => [
      `${failed} = 0;`,
      ...this.around(body),
      `return (int)${failed};`,
    ];
    const mayFinish = program.finished !== undefined;
    const finished = `self->hdlc.state[${program.finished}]`;
    const gotFinish: ApiFunction = {
      comment: 'Whether the design has ended the simulation. From then on, step and run make no cycle.',
      head: `int ${type}_got_finish(const ${self})`,
      body: [`return ${finished} != 0;`],
    };
    const cycles = [
      'do {',
      '  const uint32_t count = cycles < 0x40000000u ? (uint32_t)cycles : 0x40000000u;',
      `  ${source.routine('step')}(self, count);`,
      '  cycles -= count;',
      `} while (cycles > 0 && ${failed} == 0${mayFinish ? ` && ${finished} == 0` : ''});`,
    ];
    const steps: ApiFunction[] = [
      {
        comment: `${stepping} Returns as eval does.`,
        head: `int ${type}_step(${self})`,
        body: [`return ${type}_run(self, 1);`],
      },
      {
        comment: 'Many steps with the same inputs, and faster. It stops at a failure.',
        head: `int ${type}_run(${self}, uint64_t cycles)`,
        body: checked(cycles),
      },
    ];
    return [
      this.init('settle', 'Puts the model in its power-on state, with no listeners. Call it first.'),
      {
        comment:
          'Settles the outputs, and acts on any clock edge since the last call. Returns 1 if a check failed, else 0.',
        head: `int ${type}_eval(${self})`,
        body: checked([`${source.routine('evaluate')}(self);`]),
      },
      ...(stepping ? steps : []),
      ...(mayFinish ? [gotFinish] : []),
    ];
  }

  private ofSequencers({ cycles, failed }: SequencerProgram): ApiFunction[] {
    const { source, self } = this;
    const { type } = source;
    const giving = (routine: string, args: string): string[] => [
      'uint32_t status;',
      ...this.around([`status = ${source.routine(routine)}(self${args});`]),
      'return (int)status;',
    ];
    return [
      this.init('start', 'Puts the program in its state after power-on and reset, with no listeners. Call it first.'),
      {
        comment: 'Begins again, as a reset does. Inputs, memories and registers with no reset value stay as they are.',
        head: `void ${type}_start(${self})`,
        body: this.around([`${source.routine('start')}(self);`]),
      },
      {
        comment: 'Runs to the next sync, or as far as the sequencers can go. Returns one of the statuses above.',
        head: `int ${type}_resume(${self})`,
        body: giving('proceed', ', 0xffffffffu, 0xffffffffu, 1'),
      },
      {
        comment: 'Like resume, but it passes every sync and stops after some cycles, or HDLC_FOREVER.',
        head: `int ${type}_run(${self}, uint64_t cycles)`,
        body: giving('proceed', ', (uint32_t)cycles, (uint32_t)(cycles >> 32), 0'),
      },
      {
        comment: 'Whether any sequencer is running or about to begin.',
        head: `int ${type}_alive(${self})`,
        body: giving('alive', ''),
      },
      {
        comment: 'The cycles since the start.',
        head: `uint64_t ${type}_cycles(const ${self})`,
        body: [`return ${fromWords(source, { width: 64, signed: false }, ['self->hdlc.state', cycles])};`],
      },
      {
        comment: 'Prints each output and the counts of cycles.',
        head: `void ${type}_report(${self})`,
        body: this.around([`${source.routine('report')}(self);`]),
      },
      {
        comment: 'Runs to the end and reports, as hdlc --run does. Returns 1 after a failure or a deadlock, else 0.',
        head: `int ${type}_main(${self})`,
        body: [
          `${source.routine('conclude')}(self, (uint32_t)${type}_run(self, HDLC_FOREVER));`,
          `return (int)self->hdlc.state[${failed}];`,
        ],
      },
    ];
  }

  private ofMemory(memory: Member, { touched }: SequencerProgram): ApiFunction[] {
    const { source, self } = this;
    const [stem, limbs] = [this.names.get(memory.name), limbCount(memory.width)];
    const wide = isWide(memory);
    const place = ['m', memory.addresses[0]] as const;
    const read = {
      comment: `Reads the ${memory.note}. Past its end, the word is zero.`,
      head: `${wide ? 'void' : scalarType(memory)} ${source.type}_read_${stem}(const ${self}, size_t index${wide ? `, ${declaration(memory, 'value')}` : ''})`,
      body: [
        // The word after the last stays zero.
        `const uint32_t *const m = self->hdlc.state + (index < ${memory.depth} ? index : ${memory.depth}) * ${limbs};`,
        wide ? load(source, memory, 'value', place) : `return ${fromWords(source, memory, place)};`,
      ],
    };
    const write = {
      comment: 'Past its end, this writes nothing.',
      head: `void ${source.type}_write_${stem}(${self}, size_t index, ${parameter(memory, 'value')})`,
      body: [
        'uint32_t *m = self->hdlc.state;',
        `if (index >= ${memory.depth}) return;`,
        `m[${touched}] = 1;`,
        `m += index * ${limbs};`,
        ...memory.addresses.flatMap((address) => store(source, memory, 'value', ['m', address])),
      ],
    };
    return [read, write];
  }
}

export const STATUSES = `#ifndef HDLC_FOREVER
#define HDLC_FOREVER UINT64_MAX
enum {
  HDLC_ENDED = ${SEQUENCER_STATUS.ended}, /* No sequencer is running. */
  HDLC_PAUSED = ${SEQUENCER_STATUS.paused}, /* At a sync, or after the cycles that were asked for. */
  HDLC_WAITING = ${SEQUENCER_STATUS.waiting}, /* Nothing can go on until a signal is written. */
  HDLC_FAILED = ${SEQUENCER_STATUS.failed} /* Nothing runs until the next start. */
};
#endif`;
