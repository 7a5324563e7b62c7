// What the C, Python and JS outputs have in common: the members that a user's program can reach, their names, the first
// contents of memory and the messages. It is decided here so that each language adds only its spelling.
import type { Design, Memory, Module, Signal } from '../../../ir/design.js';
import { topOf } from '../../../ir/module.js';
import { spellPath } from '../../../ir/names.js';
import { hasClockedProcess } from '../../../ir/process.js';
import { compileModel } from '../model.js';
import type { SequencerProgram, SoftwareProgram, InstanceLayout } from '../program.js';
import type { Speedups } from '../speedups.js';

/** A signal or memory that a user's program can reach. */
export interface Member {
  readonly name: string;
  readonly width: number;
  readonly signed: boolean;
  readonly role: 'input' | 'output' | 'register' | 'memory';
  /** It is read from the first, and written to all. */
  readonly addresses: readonly number[];
  /** The elements of a memory; 1 for a signal. */
  readonly depth: number;
  /** Of two that want one name, the lower rank keeps it. */
  readonly rank: number;
  /** Says what it holds, in words that are safe in any comment. */
  readonly note: string;
}

/** What the C, Python and JS outputs wrap in their own kind of interface. */
export interface Standalone {
  readonly module: Module;
  readonly program: SoftwareProgram & {
    readonly top: InstanceLayout;
    readonly failed: number;
    readonly finished?: number;
  };
  readonly members: readonly Member[];
  /** Set if the program is the top's sequencers, rather than a model of its hardware. */
  readonly sequencers?: SequencerProgram;
  /** What `step` does, for a model that has one. With several clocks and no `clk`, a cycle has no meaning. */
  readonly stepping?: string;
}

export function standaloneModel(design: Design, speedups?: Partial<Speedups>, conflicts?: 'never'): Standalone {
  const program = compileModel(design, { speedups }, conflicts);
  const { module } = program.top;
  const members = program.ports.map(({ signal, address }) =>
    signalMember(module, signal, signal.port === 'input' ? 'input' : 'output', [address]),
  );
  const unclocked = hasClockedProcess(design) ? undefined : 'The design has no clock, so this only settles it.';
  const stepping = program.clock === undefined ? unclocked : `One cycle raises and then lowers ${program.clock}.`;
  return { module: topOf(design), program, members, stepping };
}

export function standaloneSequencers(design: Design, program: SequencerProgram): Standalone {
  const module = topOf(design);
  const members = [
    ...program.signals.map(({ signal, addresses }) => {
      const direction = signal.port === 'input' ? 'input' : 'output';
      return signalMember(module, signal, signal.kind === 'register' ? 'register' : direction, addresses);
    }),
    ...program.memories.map(({ memory, addresses }) => memoryMember(memory, addresses)),
  ];
  return { module, program, members, sequencers: program };
}

function signalMember(module: Module, signal: Signal, role: Member['role'], addresses: readonly number[]): Member {
  const { name, width, type, path, port } = signal;
  const signed = type?.kind === 'number' && type.signed;
  const isFlattened = (path?.length ?? 1) > 1;
  const codes = type?.kind === 'enum' ? module.enums.find((each) => each.name === type.name)?.members : undefined;
  const note = [
    `${port ?? role} ${isFlattened ? spellPath(path!).replace(/[^\w.[\]]/g, '_') : name}: ${bits(width)}`,
    ...(signed ? ['signed'] : []),
    ...(type?.kind === 'number' && type.fraction ? [`in steps of 2^${-type.fraction}`] : []),
    ...(codes ?? []).map((code) => `${code.name} = ${code.value}`),
  ].join(', ');
  return { name, width, signed, role, addresses, depth: 1, rank: port ? Number(isFlattened) : 2, note };
}

function memoryMember({ name, width, depth }: Memory, addresses: readonly number[]): Member {
  const note = `memory ${name}: ${depth} words of ${bits(width)}`;
  return { name, width, signed: false, role: 'memory', addresses, depth, rank: 3, note };
}

function bits(width: number): string {
  return width === 1 ? '1 bit' : `${width} bits`;
}
