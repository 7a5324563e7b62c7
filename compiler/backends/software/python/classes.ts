import { limbCount, SEQUENCER_STATUS } from '../program.js';
import type { SequencerProgram } from '../program.js';
import type { Member, Standalone } from '../standalone/standalone.js';
import { routineName } from './print.js';

const call = (routine: string, ...args: string[]): string =>
  `${routineName(routine)}(${['self._m', 'self', ...args].join(', ')})`;

function constructor(routine: string): string {
  return `    def __init__(self, on_print: Optional[Callable[[str], None]] = None) -> None:
        """on_print takes each line that the design prints. Without it, they go to standard output."""
        _Host.__init__(self, on_print)
        ${call(routine)}`;
}

export function classOf(standalone: Standalone, name: string, names: ReadonlyMap<string, string>): string {
  const { members, sequencers } = standalone;
  const signals = members
    .filter(({ role }) => role !== 'memory')
    .map(({ name: member, role, addresses, width, signed, note }) => {
      const args = `${tuple(addresses)}, ${width}${signed ? ', signed=True' : ''}`;
      return `    ${names.get(member)} = ${role === 'output' ? '_Output' : '_Writable'}(${args})  # ${note}`;
    });
  const memories = members.filter(({ role }) => role === 'memory');
  const summary = sequencers ? 'The sequencers of a design, as software.' : 'A model of a design, at power-on.';
  return [
    `class ${name}(_Host):\n    """${summary} Signals are integers."""`,
    ['    __slots__ = ()', ...signals].join('\n'),
    ...(sequencers ? sequencerMethods(sequencers) : modelMethods(standalone)),
    ...memories.flatMap((memory) => memoryMethods(memory, names.get(memory.name)!)),
  ].join('\n\n');
}

function tuple(items: readonly (string | number)[]): string {
  return `(${items.join(', ')}${items.length === 1 ? ',' : ''})`;
}

function modelMethods({ program, stepping }: Standalone): string[] {
  const failed = `self._m[${program.failed}]`;
  const mayFinish = program.finished !== undefined;
  const gotFinish = `    def got_finish(self) -> bool:
        """Whether the design has ended the simulation. From then on, step makes no cycle."""
        return self._m[${program.finished}] != 0`;
  const step = `    def step(self, cycles: int = 1) -> None:
        """${stepping} It stops at a Failure."""
        left = _count(cycles)
        while True:
            left -= ${call('step', 'min(left, 1 << 30)')}
            self._check()
            if left == 0${mayFinish ? ' or self.got_finish()' : ''}:
                return`;
  return [
    constructor('settle'),
    `    def eval(self) -> None:
        """Settles the outputs, and acts on any clock edge since the last call."""
        ${call('evaluate')}
        self._check()`,
    ...(stepping ? [step] : []),
    ...(mayFinish ? [gotFinish] : []),
    `    def _check(self) -> None:
        if ${failed}:
            ${failed} = 0
            raise Failure(self._failure)`,
  ];
}

function sequencerMethods({ failed, touched, cycles }: SequencerProgram): string[] {
  const statuses = (['ended', 'paused', 'waiting'] as const).map(
    (status) => `${SEQUENCER_STATUS[status]}: "${status}"`,
  );
  return [
    constructor('start'),
    `    def start(self) -> None:
        """Begins again, as a reset does. Inputs, memories and registers with no reset value stay as they are."""
        ${call('start')}`,
    `    def resume(self) -> str:
        """Runs to the next sync, or as far as the sequencers can go. Gives "paused", "waiting" or "ended"."""
        return self._status(${call('proceed', '0xFFFFFFFF', '0xFFFFFFFF', '1')})`,
    `    def run(self, cycles: Optional[int] = None) -> str:
        """Like resume, but it passes every sync, and can stop after some cycles."""
        bound = 2**64 - 1 if cycles is None else min(_count(cycles), 2**64 - 1)
        return self._status(${call('proceed', 'bound & 0xFFFFFFFF', 'bound >> 32', '0')})`,
    `    def alive(self) -> bool:
        """Whether any sequencer is running or about to begin."""
        return ${call('alive')} != 0`,
    `    def cycles(self) -> int:
        """The cycles since the start."""
        return _load(self._m, ${cycles}, 64)`,
    `    def report(self) -> None:
        """Prints each output and the counts of cycles."""
        ${call('report')}`,
    `    def main(self) -> int:
        """Runs to the end and reports, as hdlc --run does. Gives 1 after a failure or a deadlock, else 0."""
        ${call('conclude', call('proceed', '0xFFFFFFFF', '0xFFFFFFFF', '0'))}
        if self._m[${failed}]:
            _sys.stdout.flush()
            print(self._failure, file=_sys.stderr)
        return int(self._m[${failed}])`,
    `    def _status(self, status: int) -> str:
        if self._m[${failed}]:
            raise Failure(self._failure)
        return {${statuses.join(', ')}}[status]`,
    `    def _put(self, name: str, addresses: tuple[int, ...], width: int, signed: bool, value: int) -> None:
        _Host._put(self, name, addresses, width, signed, value)
        self._m[${touched}] = 1`,
  ];
}

function memoryMethods({ name, addresses, width, depth, note }: Member, stem: string): string[] {
  const offset = `_index(index, ${depth}) * ${limbCount(width)}`;
  return [
    `    def read_${stem}(self, index: int) -> int:
        """Reads the ${note}."""
        return _load(self._m, ${addresses[0]} + ${offset}, ${width})`,
    `    def write_${stem}(self, index: int, value: int) -> None:
        offset = ${offset}
        self._put("${name}", ${tuple(addresses.map((address) => `${address} + offset`))}, ${width}, False, value)`,
  ];
}
