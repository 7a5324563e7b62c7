import { targetsOf } from '../../ir/body.js';
import type { ClockedProcess, LatchProcess, Memory, Module, Signal } from '../../ir/design.js';
import type { Expr } from '../../ir/expression.js';
import { latchProcesses, processesOf } from '../../ir/process.js';
import type { Action, Assign } from '../../ir/statement.js';
import { appendTo } from '../../source/maps.js';
import type { RegisterArray } from '../hdl/arrays.js';
import { commented, commentedTable, fileHeading } from '../hdl/comments.js';
import type { DesignContext } from '../hdl/design-context.js';
import { cellsOf } from '../hdl/latches.js';
import { columns, fitsOnLine, indent, paragraphs, separated } from '../hdl/layout.js';
import { isSigned } from '../hdl/naming.js';
import { changesState, isClaim, isMessage, only, outsideReset, withReset } from '../hdl/statements.js';
import { wireLogic } from '../hdl/wires.js';
import type { OutputFile } from '../output.js';
import { arrayDeclaration } from './arrays.js';
import { logicHead } from './always-comb.js';
import { Level, atLeast, sealed } from './code.js';
import { Expressions, select } from './expressions.js';
import { firstValues } from './first-values.js';
import { instanceLines } from './instances.js';
import { initialContents, memoryDeclarations, partlyWritten, zeroLoop } from './memories.js';
import { isCppWord } from './identifiers.js';
import type { VerilogNames } from './identifiers.js';
import type { ModuleTypes } from './package.js';
import { floatingZeros, pinDriver, pulls } from './pins.js';
import { ModuleScope } from './scope.js';
import { Statements } from './statements.js';
import {
  attributes,
  block,
  ifDefined,
  lintOff,
  lintOn,
  literal,
  range,
  simulationOnly,
  verilogText,
  words,
  zeroStarts,
} from './syntax.js';
import { Triggers } from './triggers.js';
import { initialiser, startMacros, typedDeclarations } from './typed-signals.js';

/** Verilator takes what wakes a latch for an asynchronous reset, and a latch whose inputs are tied for logic. */
const LATCH_WAIVERS = ['COMBDLY', 'LATCH', 'SYNCASYNCNET'];

export class ModulePrinter {
  readonly dataFiles: OutputFile[] = [];
  private readonly scope: ModuleScope;
  private readonly expressions: Expressions;
  private readonly triggers: Triggers;
  private readonly clocked: readonly ClockedProcess[];
  /** Wires that an `always` block drives, which Verilog declares as `reg`. */
  private readonly procedural = new Set<string>();
  private readonly memories: readonly Memory[];
  private readonly starts: ReadonlyMap<string, bigint>;

  constructor(
    private readonly module: Module,
    private readonly context: DesignContext<VerilogNames>,
    types?: ModuleTypes,
  ) {
    this.scope = new ModuleScope(module, context.names.within(module.name), context.style, types);
    this.expressions = new Expressions(this.scope);
    this.triggers = new Triggers(this.scope, context.timing);
    this.clocked = processesOf(module, { combinational: false, clocked: true, latch: false });
    const partly = partlyWritten(module);
    this.memories = module.memories.map((memory) =>
      partly.has(memory.name) ? { ...memory, init: memory.init ?? [] } : memory,
    );
    this.starts = firstValues(module);
  }

  text(): string {
    const { module, scope } = this;
    const logic = [
      ...this.memoryContents(),
      ...this.wires(),
      scope.withDeclarations(
        (module.pinDrivers ?? []).flatMap((driver) => scope.located(pinDriver(scope, driver), driver.at)),
      ),
      ...this.instances(),
      ...this.clocked.map((process) => this.state(process)),
      ...latchProcesses(module).map((process) => this.latch(process)),
      this.simulation(),
      ifDefined('FORMAL', this.claims()),
    ];
    const declarations = this.declarations();
    const header = commented('//', module, this.header());
    const body = paragraphs([
      scope.labelDeclarations(),
      ...declarations,
      ...scope.functions,
      this.triggers.declarations(),
      ...logic,
    ]);
    if (this.context.names.hidesItsInstance(module.name)) scope.waivers.add('VARHIDDEN');
    const waivers = [...scope.waivers].sort();
    const hasMacro =
      scope.style.systemVerilog &&
      module.signals.some(({ name, kind }) => kind === 'register' && !this.starts.has(name));
    const { define, undefine } = startMacros(scope);
    return verilogText(
      paragraphs([
        fileHeading('//', module),
        hasMacro ? define : [],
        [...waivers.map(lintOff), ...header, ...indent(body), 'endmodule', ...waivers.map(lintOn)],
        hasMacro ? undefine : [],
      ]),
    );
  }

  private header(): string[] {
    const { ports } = this.context.modules.get(this.module.name)!;
    if (ports.some(({ name }) => isCppWord(name))) this.scope.waivers.add('SYMRSVDWORD');
    const head = words(attributes(this.module.annotations), 'module', this.context.names.module(this.module.name));
    if (ports.length === 0) return [`${head};`];
    return [`${head} (`, ...indent(commentedTable('//', ports, separated(this.signalTable(ports), ','))), ');'];
  }

  private declarations(): string[][] {
    const { arrays } = this.scope;
    const typed = new Set(this.scope.types.variables.flatMap(({ leaves }) => leaves));
    const plain = this.module.signals.filter(
      (signal) => !signal.port && !typed.has(signal) && !arrays.hasWord(signal.name),
    );
    const signals = commentedTable(
      '//',
      plain,
      this.signalTable(plain).map((line) => `${line};`),
    );
    const memories = commentedTable(
      '//',
      this.module.memories,
      memoryDeclarations(this.scope).map((line, index) => this.scope.marked(line, this.module.memories[index].at)),
    );
    const declare = (array: RegisterArray): string[] => {
      const started = array.words.filter(({ name }) => this.starts.has(name));
      const lines = arrayDeclaration(this.scope, array).map((line) => this.scope.marked(line, array.words[0].at));
      return [...commented('//', array.words[0], lines), ...this.initial(started)];
    };
    return [typedDeclarations(this.scope, this.starts), signals, ...arrays.all.map(declare), memories];
  }

  private signalTable(signals: readonly Signal[]): string[] {
    const rows = signals.map((signal) => {
      const isVariable = signal.kind === 'register' || this.procedural.has(signal.name);
      return [
        signal.port ?? '',
        signal.kind === 'pin' ? 'wire' : this.scope.keyword(isVariable ? 'reg' : 'wire'),
        words(isSigned(signal) ? 'signed' : '', range(signal.width)),
        this.scope.names.of(signal.name) + initialiser(this.scope, [signal], this.starts),
      ];
    });
    return columns(rows).map((line, index) =>
      this.scope.marked(words(this.attributesOf(signals[index]), line), signals[index].at),
    );
  }

  /** Synthesis would give each state a flip-flop, which for three or four of them only adds logic. */
  private attributesOf({ name, width, annotations }: Signal): string {
    const isSmallState = width === 2 && this.module.stateMachines?.some(({ register }) => register === name);
    return attributes(isSmallState ? [{ key: 'fsm_encoding', value: 'none' }, ...(annotations ?? [])] : annotations);
  }

  private memoryContents(): string[][] {
    const { names } = this.context;
    return this.memories.map((memory) => {
      const fileName = (): string => `${names.fileStems.claim(`${names.stem(this.module.name)}_${memory.name}`)}.hex`;
      const { lines, file } = initialContents(this.scope, memory, fileName);
      if (file) this.dataFiles.push(file);
      return lines;
    });
  }

  private wires(): string[][] {
    const statements = new Statements(this.scope, 'wires');
    return wireLogic(this.module, this.context.timing.influence, this.scope.arrays.indexed).map((logic) => {
      if (logic.plain)
        return logic.body.flatMap((assign) =>
          this.scope.withDeclarations(
            commented(
              '//',
              assign,
              this.scope.located(this.continuous(assign), assign.at ?? this.scope.signals.get(assign.target)!.at),
            ),
          ),
        );
      for (const target of targetsOf(logic.body)) this.procedural.add(target);
      const lines = statements.lines(logic.body);
      const head = logicHead(this.scope, logic.body, lines, this.context.timing.influence);
      return this.scope.withDeclarations(block(head, lines));
    });
  }

  private continuous({ target, low, value }: Assign): string[] {
    const whole = value.width === this.scope.signals.get(target)!.width;
    const { names, types } = this.scope;
    const place = whole ? types.place(target, value.width, value) : select(low as number, value.width);
    const head = `assign ${names.of(target)}${place} =`;
    const line = `${head} ${types.member(target, value) ?? this.expressions.assigned(value)};`;
    if (fitsOnLine(line) || value.op !== 'mux' || value.args[2].op !== 'mux') return [line];
    const operand = (expr: Expr): string => atLeast(Level.Or, sealed(this.expressions.code(expr)));
    const choices: string[] = [];
    let rest: Expr = value;
    for (; rest.op === 'mux'; rest = rest.args[2])
      choices.push(`${operand(rest.args[0])} ? ${operand(rest.args[1])} :`);
    return [head, ...indent([...choices, `${operand(rest)};`])];
  }

  private instances(): string[][] {
    const { modules, names, timing } = this.context;
    return this.module.instances.map((instance) => {
      const child = modules.get(instance.module)!;
      const settledClock = (port: Signal, signal: string): string | undefined => {
        if (!timing.isDerivedBoxClock(this.module, child.module, port, signal)) return undefined;
        const trigger = timing.boxTrigger(child.module, port);
        return this.triggers.settled(signal, trigger === 'any' ? undefined : trigger);
      };
      return this.scope.withDeclarations(
        commented('//', instance, instanceLines(this.scope, instance, child, names, settledClock)),
      );
    });
  }

  private state(process: ClockedProcess): string[] {
    let body = this.scope.arrays.indexed(only(process.body, changesState));
    const events: string[] = [];
    if (process.reset && process.onReset.length > 0) {
      const { reset, event } = this.triggers.reset(process.reset);
      if (event) events.push(event);
      body = [withReset(reset, process.onReset, body)];
    }
    if (body.length === 0) return [];
    // An `initial` block fills a memory, and nothing but an `always_ff` may assign what that does.
    const targets = this.scope.style.systemVerilog && targetsOf(body);
    const isAlone = targets && !this.memories.some(({ name }) => targets.has(name));
    const head = `${isAlone ? 'always_ff' : 'always'} @(${[this.triggers.clockEvent(process), ...events].join(' or ')})`;
    return this.scope.withDeclarations(block(head, new Statements(this.scope, 'state').lines(body)));
  }

  /** Verilator would run `always @*` as logic, ahead of the registers that sample in the same round. */
  private latch(process: LatchProcess): string[] {
    const { scope, triggers } = this;
    const events = new Set<string>();
    const lines = cellsOf(process).flatMap(({ target, low, enable, data }) => {
      const [open, value] = [enable, data].map(({ name }) => triggers.settled(name));
      const signal = scope.signals.get(target)!;
      const bits = data.width === signal.width ? scope.types.place(target, data.width) : select(low, data.width);
      events.add(open).add(value);
      return scope.located([`if (${open}) ${scope.names.of(target)}${bits} <= ${value};`], signal.at);
    });
    for (const waiver of LATCH_WAIVERS) scope.waivers.add(waiver);
    const head = `always @(${[...events].join(' or ')})`;
    if (!scope.style.systemVerilog) return block(head, lines);
    return ['`ifdef VERILATOR', head, '`else', 'always_latch', '`endif', 'begin', ...indent(lines), 'end'];
  }

  private simulation(): string[] {
    const statements = new Statements(this.scope, 'messages');
    const monitors = this.monitors(statements, isMessage);
    const lines = paragraphs([...statements.messages.functions, ...monitors, pulls(this.scope)]);
    return this.scope.withDeclarations(simulationOnly(lines, this.zeroes()));
  }

  private claims(): string[] {
    return this.scope.withDeclarations(paragraphs(this.monitors(new Statements(this.scope, 'proof'), isClaim)));
  }

  /** One block for each clock edge, so that its lines come in order. */
  private monitors(statements: Statements, keep: (action: Action) => boolean): string[][] {
    const byEvent = new Map<string, string[][]>();
    for (const process of this.clocked) {
      const body = outsideReset(process, keep);
      if (body.length === 0) continue;
      const event = this.triggers.clockEvent(process);
      appendTo(byEvent, event, statements.lines(body));
    }
    const resets = this.clocked.some(({ reset }) => reset?.async);
    if (byEvent.size > 0 && resets) this.scope.waivers.add('SYNCASYNCNET');
    return [...byEvent].map(([event, bodies]) => block(`always @(${event})`, bodies.flat()));
  }

  private initial(registers: readonly Signal[]): string[] {
    const writes = registers.map(
      ({ name, width, init, radix }) => `${this.scope.names.of(name)} = ${literal(width, init ?? 0n, radix)};`,
    );
    return writes.length > 1 ? block('initial', writes) : writes.map((write) => `initial ${write}`);
  }

  private zeroes(): string[] {
    const { module, scope } = this;
    const registers = module.signals.filter(({ kind, init }) => kind === 'register' && init === undefined);
    const unset = scope.style.systemVerilog ? [] : registers.filter(({ name }) => !this.starts.has(name));
    return [
      ...zeroStarts(unset.map(({ name }) => scope.names.of(name))),
      ...this.memories.flatMap((memory) => (memory.init ? [] : zeroLoop(scope, memory, 0))),
      ...floatingZeros(scope, module.name === this.context.top),
    ];
  }
}
