import { mask } from '../bits.js';
import { readsOf, targetOf, targetsOf } from '../body.js';
import { alwaysAssigned } from '../assigned-bits.js';
import type {
  ClockedProcess,
  CombinationalProcess,
  Design,
  ExternalParameter,
  Instance,
  LatchProcess,
  Memory,
  Module,
  Process,
  Signal,
} from '../design.js';
import { resolveProbe } from '../flatten.js';
import { isOpaque } from '../module.js';
import { byKind } from '../process.js';
import { LogicValidator } from './logic.js';
import type { Inspector } from './problem.js';

const MAX_MEMORY_BITS = 2 ** 34;

/** The ports of each module that may be instantiated. */
export type PortTables = ReadonlyMap<string, ReadonlyMap<string, Signal>>;

/** Checks one module's declarations, and that everything has one driver of the right kind. */
export class ModuleValidator {
  private readonly logic: LogicValidator;
  /** The process or connection that writes each signal, and each memory on each clock. */
  private readonly writers = new Map<string, object>();

  constructor(
    private readonly design: Design,
    private readonly module: Module,
    private readonly ports: PortTables,
    private readonly inspector: Inspector,
  ) {
    this.logic = new LogicValidator(module, inspector);
  }

  validate(): void {
    const { module, inspector, logic } = this;
    const names = new Set<string>();
    for (const key of ['signals', 'memories', 'instances'] as const) checkDistinct(inspector, key, module[key], names);
    checkDistinct(inspector, 'enums', module.enums);
    inspector.at('external', () => this.parameters(module.external?.parameters ?? []));
    inspector.each('enums', module.enums, ({ members, width }) => {
      checkDistinct(inspector, 'members', members);
      inspector.each('members', members, ({ value }) => logic.fits('value', value, width));
    });
    inspector.each('memories', module.memories, (memory) => this.memory(memory));
    inspector.each('instances', module.instances, (instance) => this.instance(instance));
    inspector.each('processes', module.processes, (process) =>
      byKind(process, {
        combinational: (each) => this.combinational(each),
        clocked: (each) => this.clocked(each),
        latch: (each) => this.latch(each),
      }),
    );
    inspector.each('pinDrivers', module.pinDrivers, ({ pin, enable, value }) => {
      const signal = logic.signal('pin', pin);
      this.require(!signal || signal.kind === 'pin', `\`${pin}\` is not a pin`, 'pin');
      logic.expr('enable', enable, signal?.width);
      logic.expr('value', value, signal?.width);
    });
    inspector.each('contracts', module.contracts, (contract) => {
      logic.signal('active', contract.active, 1);
      inspector.at('results', () => contract.results.forEach((result, index) => logic.signal(index, result)));
      for (const key of ['requires', 'ensures'] as const)
        inspector.each(key, contract[key], ({ signal }) => logic.signal('signal', signal, 1));
    });
    inspector.each('stateMachines', module.stateMachines, ({ states }) => {
      const known = new Set(states.map(({ name }) => name));
      inspector.each('states', states, ({ transitions }) =>
        inspector.each('transitions', transitions, ({ to }) =>
          this.require(known.has(to), 'there is no such state', 'to'),
        ),
      );
    });
    inspector.each('signals', module.signals, (signal) => this.signal(signal));
  }

  private require(holds: boolean, message: string, ...keys: string[]): void {
    if (!holds) this.inspector.report(message, ...keys);
  }

  private claim(name: string, writer: object, key = name): void {
    this.require((this.writers.get(key) ?? writer) === writer, `\`${name}\` has another driver`);
    this.writers.set(key, writer);
  }

  private driveWire({ name, kind, port, probe }: Signal, writer: object): void {
    this.require(kind === 'wire' && port !== 'input' && !probe, `\`${name}\` is not a wire that this module may drive`);
    this.claim(name, writer);
  }

  private signal(signal: Signal): void {
    const { name, kind, port, type, width } = signal;
    this.require(
      !port || (port === 'inout') === (kind === 'pin'),
      'a port is a pin exactly when it is `inout`',
      'port',
    );
    this.require(port !== 'input' || kind !== 'register', 'an input cannot be a register', 'kind');
    this.require(!signal.pull || kind === 'pin', 'only a pin has a pull', 'pull');
    if (signal.pulls) {
      const { up, down } = signal.pulls;
      this.require(kind === 'pin' && !signal.pull, 'only a pin with no `pull` has `pulls`', 'pulls');
      this.require((up & down) === 0n, 'a bit is pulled both up and down', 'pulls');
      this.logic.fits('pulls', up | down, signal.width);
    }
    this.require(!signal.implicit || port === 'input', 'only an input is implicit', 'implicit');
    this.require(
      signal.init === undefined || kind === 'register' || port === 'input',
      'only a register or an input has a first value',
      'init',
    );
    this.logic.fits('init', signal.init, width);
    if (signal.initUnknown) this.unknownStart('initUnknown', signal.initUnknown, signal.init, width);
    if (type?.kind === 'enum')
      this.require(
        this.logic.enums.get(type.name)?.width === width,
        `there is no enum \`${type.name}\` of this width`,
        'type',
      );
    if (type?.kind === 'clock') this.require(width === 1, 'a clock has one bit', 'width');
    if (signal.probe) this.probe(signal);
    else if (kind === 'wire' && port !== 'input' && !isOpaque(this.module))
      this.require(this.writers.has(name), `nothing drives \`${name}\``);
  }

  private parameters(parameters: readonly ExternalParameter[]): void {
    checkDistinct(this.inspector, 'parameters', parameters);
    this.inspector.each('parameters', parameters, (parameter) => {
      if (parameter.kind !== 'integer') return;
      const { value, width, signed, boolean } = parameter;
      this.require(!boolean || (width === 1 && !signed), 'a boolean is one unsigned bit', 'boolean');
      if (width === undefined) return this.require(!signed, 'only a number with a width can be signed', 'signed');
      const kept = signed ? BigInt.asIntN(width, value) : BigInt.asUintN(width, value);
      this.require(kept === value, `${value} does not fit this width`, 'width');
    });
  }

  private memory(memory: Memory): void {
    const { width, depth, init = [] } = memory;
    this.require(width * depth <= MAX_MEMORY_BITS, `a memory holds at most ${MAX_MEMORY_BITS} bits`, 'depth');
    this.require(init.length <= depth, `there are more than ${depth} words`, 'init');
    this.inspector.at('init', () => init.forEach((word, index) => this.logic.fits(index, word, width)));
    this.inspector.at('initUnknown', () =>
      memory.initUnknown?.forEach((bits, index) => this.unknownStart(index, bits, init[index], width)),
    );
    if (memory.probe) this.probe(memory);
  }

  private unknownStart(key: string | number, unknown: bigint, init: bigint | undefined, width: number): void {
    this.logic.fits(key, unknown, width);
    this.inspector.at(key, () =>
      this.require(init !== undefined && !(init & unknown), 'an unknown bit must be zero in `init`'),
    );
  }

  private probe(item: Signal | Memory): void {
    const found = this.module.name === this.design.top ? resolveProbe(this.design, item.probe!)?.item : undefined;
    const size = (of: Signal | Memory): string => `${of.width} ${'depth' in of ? of.depth : ''}`;
    this.require(
      found !== undefined && size(found) === size(item),
      'this must lead from the top to something of the same size',
      'probe',
    );
  }

  private instance(instance: Instance): void {
    const { inspector, logic } = this;
    const ports = this.ports.get(instance.module);
    if (!ports) return inspector.report(`no module \`${instance.module}\` comes before this one`, 'module');
    const connected = new Set<string>();
    const connect = (name: string, isInput: boolean): Signal | undefined => {
      const port = ports.get(name);
      const exists = port !== undefined && (port.port === 'input') === isInput;
      this.require(exists, `\`${instance.module}\` has no ${isInput ? 'input' : 'output or pin'} \`${name}\``, 'port');
      this.require(!connected.has(name), `\`${name}\` is connected twice`, 'port');
      connected.add(name);
      return port;
    };
    inspector.each('inputs', instance.inputs, ({ port, value }) =>
      logic.expr('value', value, connect(port, true)?.width),
    );
    inspector.each('outputs', instance.outputs, (connection) => {
      const port = connect(connection.port, false);
      const offset = instance.offsets?.find((each) => each.port === connection.port);
      const signal = logic.signal('signal', connection.signal, offset ? undefined : port?.width);
      if (offset && signal && port)
        this.require(offset.low + port.width <= signal.width, `the port reaches past \`${signal.name}\``, 'signal');
      if (signal && port?.kind === 'pin')
        this.require(signal.kind === 'pin', `\`${signal.name}\` is not a pin`, 'signal');
      else if (signal) this.driveWire(signal, connection);
    });
    inspector.each('offsets', instance.offsets, ({ port }) =>
      this.require(ports.get(port)?.kind === 'pin', `\`${instance.module}\` has no pin \`${port}\``, 'port'),
    );
    for (const { name, port } of ports.values())
      this.require(port === 'output' || connected.has(name), `\`${name}\` is not connected`);
  }

  private combinational(process: CombinationalProcess): void {
    const problemsBefore = this.inspector.problems.length;
    this.logic.body('body', process.body, (action) => {
      if (action.kind !== 'assign') return this.inspector.report(`a \`${action.kind}\` needs a clocked process`);
      const signal = this.logic.signals.get(action.target);
      if (signal) this.driveWire(signal, process);
    });
    if (this.inspector.isFull || this.inspector.problems.length > problemsBefore) return;
    const [covered, reads] = [alwaysAssigned(process.body), readsOf(process.body)];
    for (const name of targetsOf(process.body)) {
      const isCovered = covered.get(name) === mask(this.logic.signals.get(name)!.width);
      this.require(isCovered, `this process does not drive every bit of \`${name}\` on every path`);
      this.require(!reads.has(name), `this process both drives and reads \`${name}\``);
    }
  }

  private latch(process: LatchProcess): void {
    this.logic.body('body', process.body, (action) => {
      if (action.kind === 'assign') this.assignRegister(action.target, process);
      else this.inspector.report(`a \`${action.kind}\` needs a clocked process`);
    });
  }

  private assignRegister(name: string, process: Process): void {
    const kind = this.logic.signals.get(name)?.kind ?? 'register';
    this.require(kind === 'register', `\`${name}\` is not a register`, 'target');
    this.claim(name, process);
  }

  private clocked(process: ClockedProcess): void {
    const { inspector, logic } = this;
    const { reset, onReset } = process;
    logic.signal('clock', process.clock, 1);
    if (reset) inspector.at('reset', () => logic.signal('signal', reset.signal, 1));
    this.require(reset !== undefined || onReset.length === 0, 'there is no reset', 'onReset');
    const resets = new Set<string>();
    logic.body('onReset', onReset, (action) => {
      const name = targetOf(action)!;
      const isWhole =
        action.kind === 'assign' &&
        action.low === 0 &&
        action.value.op === 'const' &&
        action.value.width === logic.signals.get(name)?.width;
      this.require(isWhole && !resets.has(name), 'a reset gives one constant to a whole register');
      resets.add(name);
      this.assignRegister(name, process);
    });
    logic.body('body', process.body, (action) => {
      if (action.kind === 'assign') {
        this.assignRegister(action.target, process);
        this.require(
          !reset || resets.has(action.target),
          `\`${action.target}\` has no reset value, in a process with a reset`,
        );
      } else if (action.kind === 'write') {
        this.require(!reset, 'a process with a reset cannot write a memory');
        this.claim(action.memory, process, `${action.memory} ${process.edge} ${process.clock}`);
      } else this.require(!reset?.async, 'a process with an asynchronous reset only assigns');
    });
  }
}

export function checkDistinct(
  inspector: Inspector,
  key: string,
  items: readonly { name: string }[],
  names = new Set<string>(),
): void {
  inspector.each(key, items, ({ name }) => {
    if (names.has(name)) inspector.report(`the name \`${name}\` is used twice`, 'name');
    names.add(name);
  });
}
