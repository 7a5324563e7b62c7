import { mask } from '../../ir/bits.js';
import { assign, targetsOf } from '../../ir/body.js';
import { readMemory, ref } from '../../ir/build.js';
import type { ClockedProcess, LatchProcess, Memory, Module, PinDriver, Signal } from '../../ir/design.js';
import { mergeGroups } from '../../ir/graph.js';
import { pullOn } from '../../ir/pins.js';
import { latchProcesses, processesOf, resetIsActive } from '../../ir/process.js';
import type { Statement } from '../../ir/statement.js';
import { flatMapSteps } from '../../ir/traverse.js';
import { appendTo } from '../../source/maps.js';
import type { RegisterArray } from '../hdl/arrays.js';
import { commented, commentedTable, fileHeading } from '../hdl/comments.js';
import type { DesignContext } from '../hdl/design-context.js';
import { cellsOf } from '../hdl/latches.js';
import { columns, indent, paragraphs } from '../hdl/layout.js';
import { drivenBits } from '../hdl/pins.js';
import { bitsOf } from '../hdl/slices.js';
import { bitsWritten, changesState, isMessage, only, outsideReset, withReset } from '../hdl/statements.js';
import { wireLogic } from '../hdl/wires.js';
import { Attributes, withoutBoardKeys } from './attributes.js';
import { bare, filling, plainType, subtype, typeOf, vhdlText } from './code.js';
import { ifChain, processLines, sequentialAssignment } from './control.js';
import { Expressions } from './expressions.js';
import { Instances, clause, portMode } from './instances.js';
import { MAX_SIGNAL_BITS, memoryDeclaration } from './memories.js';
import type { VhdlNames } from './identifiers.js';
import { isVectorPort, portSubtype, shadowCopy, shadowedPorts, VECTOR } from './ports.js';
import { ArchitectureScope } from './scope.js';
import { withoutSizedLiterals, wordsIn } from './standard-93.js';
import { Statements } from './statements.js';
import { libraries, simulationOnly, supportName } from './support.js';
import { Triggers } from './triggers.js';

/** The part of a process that one clock edge runs, or one latch. */
interface Edge {
  readonly sensitivity: readonly string[];
  readonly lines: readonly string[];
}

export class EntityPrinter {
  readonly scope: ArchitectureScope;
  private readonly expressions: Expressions;
  private readonly triggers: Triggers;
  private readonly instances: Instances;
  private readonly attributes: Attributes;
  private readonly clocked: readonly ClockedProcess[];
  private readonly shadowed: readonly Signal[];
  private readonly written = new Set<string>();

  constructor(
    private readonly module: Module,
    private readonly context: DesignContext<VhdlNames>,
    delaysRegisters: boolean,
  ) {
    this.scope = new ArchitectureScope(module, context.names.within(module.name), context.style);
    this.shadowed = shadowedPorts(this.scope);
    for (const port of this.shadowed) this.scope.shadow(port);
    this.expressions = new Expressions(this.scope);
    this.triggers = new Triggers(this.scope, context.timing, delaysRegisters);
    this.instances = new Instances(this.scope, context, this.triggers);
    this.attributes = new Attributes(this.scope.names);
    this.clocked = processesOf(module, { combinational: false, clocked: true, latch: false });
    for (const { body } of this.clocked) targetsOf(only(body, changesState), this.written);
    for (const { memory } of this.scope.arrays.all) this.written.add(memory.name);
    for (const { name, width, depth } of module.memories) {
      // A write to a variable cannot be delayed.
      if (this.written.has(name) && width * depth > MAX_SIGNAL_BITS && !delaysRegisters)
        this.scope.readPorts.set(name, []);
    }
  }

  text(): string {
    const { module, scope } = this;
    const name = this.context.names.entity(module.name);
    const entity = this.entity(name);
    const declarations = this.declarations();
    const logic = [
      this.shadowed.map((port) => shadowCopy(scope, port)),
      ...this.wires(),
      scope.withTemporaries(
        (module.pinDrivers ?? []).flatMap((driver) => scope.located(this.pinDriver(driver), driver.at)),
      ),
      ...module.instances.map((instance) =>
        scope.withTemporaries(commented('--', instance, this.instances.lines(instance))),
      ),
    ];
    const [registers, memories] = this.state();
    const latches = latchProcesses(module).map((process) => scope.withTemporaries(this.latch(process)));
    const simulation = scope.withTemporaries(simulationOnly(paragraphs([...this.monitors(), this.pulls()])));
    const body = paragraphs([...logic, ...registers, ...latches, ...memories.map((finish) => finish()), simulation]);
    const settling = this.triggers.statements;
    if (settling.length > 0)
      settling.unshift('-- Plain wires in hardware. In simulation the delay lets logic settle first.');
    const lines = paragraphs([
      fileHeading('--', module),
      [...libraries(scope.style), ...(scope.usesSupport ? [`use work.${supportName(scope.style)}.all;`] : [])],
      commented('--', module, entity),
      [
        `architecture rtl of ${name} is`,
        ...indent(
          paragraphs([
            scope.labelDeclarations(),
            ...this.instances.components,
            ...declarations,
            columns(scope.extraSignals),
          ]),
        ),
        'begin',
        ...indent(paragraphs([settling, body])),
        'end architecture;',
      ],
    ]);
    return vhdlText(scope.style.vhdl93 ? lines.map(withoutSizedLiterals) : lines);
  }

  private entity(name: string): string[] {
    const { ports } = this.context.modules.get(this.module.name)!;
    const { names, style } = this.scope;
    const rows = ports.map((port) => {
      const start = port.port === 'input' ? '' : ` := ${startOf(port)}`;
      return [names.of(port.name), ':', portMode(port), portSubtype(port, style) + start];
    });
    const attributes = [
      ...this.attributes.on(name, 'entity', this.module.annotations),
      ...ports.flatMap((port) => this.attributes.on(names.of(port.name), 'signal', withoutBoardKeys(port))),
    ];
    return [`entity ${name} is`, ...indent([...clause('port', rows, ';', ';', ports), ...attributes]), 'end entity;'];
  }

  private declarations(): string[][] {
    const { module, scope, attributes } = this;
    const signals = [
      ...this.shadowed,
      ...module.signals.filter(({ name, port }) => !port && !scope.arrays.hasWord(name)),
    ];
    const typeAndStart = (signal: Signal): string => `${subtype(typeOf(signal), signal.width)} := ${startOf(signal)}`;
    return [
      commentedTable(
        '--',
        signals,
        columns(signals.map((signal) => ['signal', scope.nameOf(signal.name), `: ${typeAndStart(signal)};`])),
      ),
      ...scope.arrays.all.map((array) => this.array(array)),
      ...module.memories.map((memory) =>
        scope.readPorts.has(memory.name)
          ? attributes.declare(memory.annotations)
          : this.memory(memory, this.written.has(memory.name) ? 'signal' : 'constant'),
      ),
      signals.flatMap(({ name, annotations }) => attributes.on(scope.nameOf(name), 'signal', annotations)),
      module.instances.flatMap(({ name, annotations }) => attributes.on(scope.nameOf(name), 'label', annotations)),
    ];
  }

  private array({ memory, words }: RegisterArray): string[] {
    const [{ comment, radix }] = words;
    const init = words.map((word) => word.init ?? 0n);
    return this.memory({ ...memory, comment, radix, init }, 'signal');
  }

  private memory(memory: Memory, kind: 'signal' | 'constant' | 'variable'): string[] {
    return [
      ...commented('--', memory, memoryDeclaration(this.scope, memory, kind)),
      ...this.attributes.on(this.scope.nameOf(memory.name), kind, memory.annotations),
    ];
  }

  private wires(): string[][] {
    const statements = new Statements(this.scope);
    return wireLogic(this.module, this.context.timing.influence, this.scope.arrays.indexed).map(({ plain, body }) =>
      plain
        ? body.flatMap((assign) => this.scope.withTemporaries(commented('--', assign, statements.concurrent(assign))))
        : this.scope.withTemporaries(this.wireProcess(body, statements.lines(body))),
    );
  }

  private wireProcess(body: readonly Statement[], lines: readonly string[]): string[] {
    const { scope } = this;
    if (!scope.style.vhdl93) return processLines(['all'], lines);
    const [words, targets] = [wordsIn(lines), targetsOf(body)];
    const memories = [...scope.memories.keys()].filter((name) => this.written.has(name) && !scope.readPorts.has(name));
    const signals = [...scope.signals.keys(), ...memories].filter((name) => !targets.has(name));
    const read = signals.map((name) => scope.nameOf(name)).filter((name) => words.has(name));
    // What reads only a constant memory has nothing to wait for.
    return read.length > 0
      ? processLines(read, lines)
      : ['process', 'begin', ...indent([...lines, 'wait;']), 'end process;'];
  }

  private pinDriver(driver: PinDriver): string[] {
    const { pin, enable, value } = driver;
    const { expressions } = this;
    const signal = this.scope.signals.get(pin)!;
    const name = this.scope.nameOf(pin);
    const common = enable.width > 1 && enable.op === 'sext' ? enable.args[0] : enable;
    if (common.width === 1) {
      const code = expressions.as(value, typeOf(signal));
      const level = isVectorPort(signal, this.scope.style) ? `${VECTOR}(${code.text})` : bare(code);
      return [`${name} <= ${level} when ${expressions.condition(common)} else ${everyBit(signal, 'Z')};`];
    }
    const [values, enables] = [value, enable].map((expr) =>
      expr.op === 'concat' ? expr : expressions.repeatable(expr),
    );
    return drivenBits(this.module, driver).map((bit) => {
      const level = bare(expressions.as(bitsOf(values, bit, 1), 'std_logic'));
      return `${name}(${bit}) <= ${level} when ${expressions.condition(bitsOf(enables, bit, 1))} else 'Z';`;
    });
  }

  private pulls(): string[] {
    const levels = { up: 'H', down: 'L', none: 'Z' };
    return this.module.signals.flatMap((pin) => {
      if (pin.pull) return `${this.scope.nameOf(pin.name)} <= ${everyBit(pin, levels[pin.pull])};`;
      if (!pin.pulls) return [];
      const bits = Array.from({ length: pin.width }, (_, bit) => levels[pullOn(pin, bit) ?? 'none']);
      return `${this.scope.nameOf(pin.name)} <= "${bits.reverse().join('')}";`;
    });
  }

  /** The processes of registers, and functions that print those of memories once all their readers are known. */
  private state(): [string[][], (() => string[])[]] {
    const registers: string[][] = [];
    const memories: (() => string[])[] = [];
    for (const group of sharingMemories(this.clocked, this.scope.memories)) {
      const edges = group.flatMap((process) => this.stateEdge(process) ?? []);
      const temporaries = this.scope.withTemporaries([]);
      const targets = targetsOf(group.flatMap(({ body }) => body));
      const variables = [...targets]
        .filter((name) => this.scope.readPorts.has(name))
        .map((name) => this.scope.memories.get(name)!);
      if (variables.length > 0) memories.push(() => [...temporaries, ...this.stateProcess(edges, variables)]);
      else if (edges.length > 0) registers.push([...temporaries, ...this.stateProcess(edges, [])]);
    }
    return [registers, memories];
  }

  private stateProcess(edges: readonly Edge[], variables: readonly Memory[]): string[] {
    const sensitivity = edges.flatMap((edge) => edge.sensitivity);
    const reads = variables.flatMap((memory) =>
      this.scope.readPorts.get(memory.name)!.flatMap(({ data, address }) => {
        sensitivity.push(this.scope.nameOf(address.name));
        const word = this.expressions.guardedWord(readMemory(memory, address), plainType(memory.width));
        return sequentialAssignment(`${this.scope.nameOf(data.name)} <=`, word);
      }),
    );
    const declarations = variables.flatMap((memory) => this.memory(memory, 'variable'));
    return processLines(sensitivity, [...edges.flatMap(({ lines }) => lines), ...reads], declarations);
  }

  private stateEdge(process: ClockedProcess): Edge | undefined {
    const { reset, onReset } = process;
    const body = only(process.body, changesState);
    if (!reset || onReset.length === 0) return body.length > 0 ? this.edge(process, body) : undefined;
    if (!reset.async) return this.edge(process, [withReset(reset, onReset, body)]);
    const { signal, delay } = this.triggers.reset(reset);
    const active = this.expressions.condition(resetIsActive({ ...reset, signal }));
    // GHDL would take a bit that only the reset assigns for a latch, unless it comes back through another signal.
    const routed = flatMapSteps(body, (step) =>
      step.kind === 'assign' && step.value.op === 'ref' && step.value.name === step.target
        ? { ...step, value: this.expressions.copied(step.value) }
        : step,
    );
    const written = bitsWritten(routed);
    const holds = onReset
      .filter(({ target, value }) => written.get(target) !== mask(value.width))
      .map(({ target, value }) => assign(target, this.expressions.copied(ref({ name: target, width: value.width }))));
    const edge = this.edge(process, [...holds, ...routed], [active, new Statements(this.scope, delay).lines(onReset)]);
    return { ...edge, sensitivity: [...edge.sensitivity, this.scope.nameOf(signal)] };
  }

  private edge(process: ClockedProcess, body: readonly Statement[], before?: [string, string[]]): Edge {
    const { signal, delay } = this.triggers.clock(process);
    const clock = this.scope.nameOf(signal);
    const onEdge = [
      `${process.edge === 'rise' ? 'rising' : 'falling'}_edge(${clock})`,
      new Statements(this.scope, delay).lines(this.scope.arrays.indexed(body)),
    ] as const;
    return { sensitivity: [clock], lines: ifChain(before ? [before, onEdge] : [onEdge]) };
  }

  private latch(process: LatchProcess): string[] {
    const cells = cellsOf(process).map(({ target, low, enable, data }): Edge => {
      const [open, value] = [enable, data].map((input) => this.triggers.latchInput(input));
      const write = { ...assign(target, { ...data, name: value.signal }), low };
      const condition = this.expressions.condition({ ...enable, name: open.signal });
      return {
        sensitivity: [open, value].map(({ signal }) => this.scope.nameOf(signal)),
        lines: ifChain([[condition, new Statements(this.scope, open.delay).lines([write])]]),
      };
    });
    return this.stateProcess(cells, []);
  }

  /** One process, so that lines come in order. */
  private monitors(): string[][] {
    const edges = this.clocked.flatMap((process) => {
      const body = outsideReset(process, isMessage);
      return body.length > 0 ? [this.edge(process, body)] : [];
    });
    return edges.length > 0 ? [this.stateProcess(edges, [])] : [];
  }
}

/** Wires start at zero too, or `numeric_std` would complain of metavalues until they settle. */
function startOf(signal: Signal): string {
  return signal.kind === 'pin'
    ? everyBit(signal, 'Z')
    : filling(typeOf(signal), signal.width, signal.init ?? 0n, signal.radix);
}

function everyBit(signal: Signal, level: string): string {
  return signal.width === 1 ? `'${level}'` : `(others => '${level}')`;
}

/** A signal has one driver, so processes that write the same memory become one. */
function sharingMemories(
  processes: readonly ClockedProcess[],
  memories: ReadonlyMap<string, Memory>,
): ClockedProcess[][] {
  const written = (process: ClockedProcess): string[] =>
    [...targetsOf(process.body)].filter((name) => memories.has(name));
  const leaders = mergeGroups(processes.map((process) => [process, ...written(process)]));
  const groups = new Map<unknown, ClockedProcess[]>();
  for (const process of processes) appendTo(groups, leaders.get(process), process);
  return [...groups.values()];
}
