import { getOrAdd } from '../../../source/maps.js';
import type { Code, Instruction, Load, Local, Routine, SwitchCase, Word, WordOp } from '../code.js';
import { codeInside, codeSize, forEachInstruction, forEachWord, mapCodeInside, ownSize, wordsOf } from '../walk.js';
import { at, call, isLong, local, longAt, put } from '../words.js';

/** V8 does not optimise a huge function, and C compilers take more than linear time over one. */
export const MAX_ROUTINE_SIZE = 3000;
const MAX_NESTING = 50;
const MAX_CASE_VALUES = 512;

type Draft = Omit<Routine, 'locals'>;

/** An instruction that is small enough, or cannot be made so. */
interface Piece {
  readonly instruction: Instruction;
  readonly size: number;
  readonly depth: number;
  /** It holds a jump, which has to stay in its routine. */
  readonly jumps: boolean;
}

/**
 * Cuts a routine into parts of bounded size and depth, callees first. A local that two parts use moves to words of
 * memory from `allocate`. Each part takes the routine's parameters, so a routine that is cut must not assign them.
 */
export function outline(routine: Draft, allocate: (words: number) => number): Routine[] {
  const parts: Draft[] = [];
  const parameters = Array.from({ length: routine.parameters }, (_, index) => local(index));

  function extract(pieces: readonly Piece[]): Piece {
    const name = `${routine.name}_part${parts.length}`;
    parts.push({ name, parameters: routine.parameters, returns: false, body: instructionsOf(pieces) });
    const instruction = call(name, parameters);
    return { instruction, size: ownSize(instruction), depth: 0, jumps: false };
  }

  /** Replaces runs of pieces by calls. */
  function pack(pieces: readonly Piece[]): Piece[] {
    const packed: Piece[] = [];
    let [run, size]: [Piece[], number] = [[], 0];
    const close = (): void => {
      if (size > 16) packed.push(extract(run));
      else packed.push(...run);
      [run, size] = [[], 0];
    };
    for (const piece of pieces) {
      if (piece.jumps || size + piece.size > MAX_ROUTINE_SIZE) close();
      if (piece.jumps) packed.push(piece);
      else {
        run.push(piece);
        size += piece.size;
      }
    }
    close();
    return packed;
  }

  function shrinkCode(code: Code): Piece[] {
    let pieces = code.map(shrink);
    for (let before = Infinity, size = sizeOf(pieces); size > MAX_ROUTINE_SIZE && size < before;) {
      pieces = pack(pieces);
      [before, size] = [size, sizeOf(pieces)];
    }
    return pieces.some(({ depth }) => depth >= MAX_NESTING) ? pack(pieces) : pieces;
  }

  function shrink(original: Instruction): Piece {
    const instruction = original.kind === 'switch' ? splitSwitch(original) : original;
    const bodies = codeInside(instruction).map(shrinkCode);
    let size = bodies.reduce((sum, body) => sum + sizeOf(body), ownSize(instruction));
    if (size > MAX_ROUTINE_SIZE) {
      for (const index of [...bodies.keys()].sort((left, right) => sizeOf(bodies[right]) - sizeOf(bodies[left]))) {
        if (size <= MAX_ROUTINE_SIZE) break;
        size -= sizeOf(bodies[index]);
        bodies[index] = pack(bodies[index]);
        size += sizeOf(bodies[index]);
      }
    }
    let [next, depth, jumps] = [0, 0, ['return', 'break', 'continue'].includes(instruction.kind)];
    for (const body of bodies) {
      for (const piece of body) [depth, jumps] = [Math.max(depth, piece.depth + 1), jumps || piece.jumps];
    }
    return { instruction: mapCodeInside(instruction, () => instructionsOf(bodies[next++])), size, depth, jumps };
  }

  const body = instructionsOf(shrinkCode(routine.body));
  return numberLocals([...parts, { ...routine, body }], allocate);
}

function sizeOf(pieces: readonly Piece[]): number {
  return pieces.reduce((sum, piece) => sum + piece.size, 0);
}

function instructionsOf(pieces: readonly Piece[]): Code {
  return pieces.map(({ instruction }) => instruction);
}

/** A switch with too many values or too much code becomes a chain of smaller ones. */
function splitSwitch(instruction: Instruction & { kind: 'switch' }): Instruction {
  const groups: SwitchCase[][] = [[]];
  let size = 0;
  for (const { values, body } of instruction.cases) {
    // A big body becomes a call, so it counts for little here.
    const bodySize = Math.min(codeSize(body), 20);
    for (let first = 0; first < values.length; first += MAX_CASE_VALUES) {
      const some = values.slice(first, first + MAX_CASE_VALUES);
      size += 2 * some.length + bodySize;
      if (size > MAX_ROUTINE_SIZE) {
        groups.push([]);
        size = 2 * some.length + bodySize;
      }
      groups[groups.length - 1].push({ values: some, body });
    }
  }
  if (groups.length === 1) return instruction;
  const chain = groups.reduceRight<Code>(
    (otherwise, cases) => [{ ...instruction, cases, otherwise }],
    instruction.otherwise,
  );
  return chain[0];
}

function numberLocals(parts: readonly Draft[], allocate: (words: number) => number): Routine[] {
  const owners = new Map<number, Draft>();
  const spilled = new Map<number, Load>();
  for (const part of parts.length > 1 ? parts : []) {
    const note = (index: number, value?: Word): void => {
      if (index < part.parameters) return;
      if (!owners.has(index)) owners.set(index, part);
      else if (owners.get(index) !== part && !spilled.has(index)) {
        spilled.set(index, at(allocate(value && isLong(value) ? 2 : 1)));
      }
    };
    forEachInstruction(part.body, (instruction) => {
      if (instruction.kind === 'set') note(instruction.local, instruction.value);
      if (instruction.kind === 'call' && instruction.result !== undefined) note(instruction.result);
      for (const root of wordsOf(instruction))
        forEachWord(root, (value) => value.op === 'local' && note(value.local, value));
    });
  }
  return parts.map((part) => renumber(part, spilled));
}

function renumber(part: Draft, spilled: ReadonlyMap<number, Load>): Routine {
  const numbers = new Map<number, Local>();
  const own = (index: number): Local => {
    if (index < part.parameters) return local(index);
    return getOrAdd(numbers, index, () => local(part.parameters + numbers.size));
  };
  const inWord = (value: Word): Word => {
    switch (value.op) {
      case 'const':
        return value;
      case 'local': {
        const spill = spilled.get(value.local);
        if (!value.isLong) return spill ?? own(value.local);
        return spill ? longAt(spill) : { ...own(value.local), isLong: true };
      }
      case 'load':
        return value.index ? at(value.address, inWord(value.index)) : value;
      case 'select': {
        const [condition, whenTrue, whenFalse] = [value.condition, value.whenTrue, value.whenFalse].map(inWord);
        return { op: 'select', condition, whenTrue, whenFalse };
      }
      default:
        return { op: value.op satisfies WordOp, left: inWord(value.left), right: inWord(value.right) };
    }
  };
  const inInstruction = (instruction: Instruction): Instruction | Code => {
    switch (instruction.kind) {
      case 'set':
        return put(spilled.get(instruction.local) ?? own(instruction.local), inWord(instruction.value));
      case 'store':
        return put(at(instruction.address, instruction.index && inWord(instruction.index)), inWord(instruction.value));
      case 'if':
        return mapCodeInside({ ...instruction, condition: inWord(instruction.condition) }, inCode);
      case 'switch':
        return mapCodeInside({ ...instruction, subject: inWord(instruction.subject) }, inCode);
      case 'return':
        return { kind: 'return', value: instruction.value && inWord(instruction.value) };
      case 'event':
        return { ...instruction, size: inWord(instruction.size) };
      case 'call': {
        if (instruction.result === undefined) return call(instruction.routine, instruction.args.map(inWord));
        const [result, spill] = [own(instruction.result), spilled.get(instruction.result)];
        return [
          call(instruction.routine, instruction.args.map(inWord), result),
          ...(spill ? [put(spill, result)] : []),
        ];
      }
      default:
        instruction.kind satisfies 'loop' | 'break' | 'continue' | 'wide';
        return mapCodeInside(instruction, inCode);
    }
  };
  const inCode = (code: Code): Code => code.flatMap(inInstruction);
  const body = inCode(part.body);
  return { ...part, body, locals: part.parameters + numbers.size };
}
