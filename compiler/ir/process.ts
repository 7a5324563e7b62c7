/**
 * The kinds of process are told apart here and nowhere else; the linter holds that. Code that must deal with every
 * kind names each in a table, so a new kind does not compile until each such place has said what it does with it.
 */
import { assign } from './body.js';
import { ref, unary } from './build.js';
import type {
  ClockedProcess,
  Clocking,
  CombinationalProcess,
  Design,
  LatchProcess,
  Module,
  Process,
  Reset,
} from './design.js';
import type { Expr } from './expression.js';
import type { Assign, Statement } from './statement.js';

type Kind = Process['kind'];
type OfKind<Some> = Extract<Process, { kind: Some }>;
type Chosen<Table> = OfKind<{ [Each in keyof Table]: Table[Each] extends true ? Each : never }[keyof Table]>;

/** The processes whose kind is `true` in the table. */
export function processesOf<const Table extends Record<Kind, boolean>>(module: Module, table: Table): Chosen<Table>[] {
  return module.processes.filter(({ kind }) => table[kind]) as Chosen<Table>[];
}

/** Calls the table's function for the kind of this process. */
export function byKind<Result>(process: Process, table: { [Each in Kind]: (process: OfKind<Each>) => Result }): Result {
  return (table[process.kind] as (process: Process) => Result)(process);
}

const ACTS_AT_EDGES: Record<Kind, boolean> = { combinational: false, clocked: true, latch: false };

/** For questions about clocks, resets, memory writes, prints and checks, which no other kind has. */
export function isClocked(process: Process): process is ClockedProcess {
  return ACTS_AT_EDGES[process.kind];
}

export function clockedProcesses(module: Module): ClockedProcess[] {
  return module.processes.filter(isClocked);
}

export function latchProcesses(module: Module): LatchProcess[] {
  return processesOf(module, { combinational: false, clocked: false, latch: true });
}

export function hasLatch({ modules }: Pick<Design, 'modules'>): boolean {
  return modules.some((module) => latchProcesses(module).length > 0);
}

/** All of a module's latch statements, as one body. */
export function latchBody(module: Module): readonly Statement[] {
  return latchProcesses(module).flatMap(({ body }) => body);
}

export function hasClockedProcess(design: Design): boolean {
  return design.modules.some(({ processes }) => processes.some(isClocked));
}

/** Whether some register or latch has no reset value. None has two. */
export function hasUnresetRegister(module: Module): boolean {
  const resets = clockedProcesses(module).reduce((count, { onReset }) => count + onReset.length, 0);
  return module.signals.filter(({ kind }) => kind === 'register').length > resets;
}

/** The clock, and the reset if there is one. */
export function controlsOf({ clock, reset }: Clocking): string[] {
  return reset ? [clock, reset.signal] : [clock];
}

export function resetIsActive({ signal, active }: Pick<Reset, 'signal' | 'active'>): Expr {
  const level = ref({ name: signal, width: 1 });
  return active === 'high' ? level : unary('not', level);
}

export function resetIsInactive({ signal, active }: Pick<Reset, 'signal' | 'active'>): Expr {
  return resetIsActive({ signal, active: active === 'high' ? 'low' : 'high' });
}

/** The signals that a module's processes name outside their statements, where no expression can stand. */
export function controlsIn(module: Module): Set<string> {
  return new Set(
    module.processes.flatMap((each) => byKind(each, { combinational: () => [], clocked: controlsOf, latch: () => [] })),
  );
}

/** Every statement of a process, and not only those of its `body`. */
export function statementsOf(process: Process): readonly Statement[] {
  return byKind(process, {
    combinational: ({ body }) => body,
    clocked: ({ onReset, body }) => (onReset as readonly Statement[]).concat(body),
    latch: ({ body }) => body,
  });
}

export function hasStatements(process: Process): boolean {
  return process.body.length > 0 || statementsOf(process).length > 0;
}

/** Replaces each list of statements in a process. A list of assignments must stay one. */
export function mapStatements(process: Process, replace: (body: readonly Statement[]) => Statement[]): Process {
  const body = replace(process.body);
  return byKind<Process>(process, {
    combinational: (each) => ({ ...each, body }),
    clocked: (each) => ({ ...each, onReset: replace(each.onReset) as Assign[], body }),
    latch: (each) => ({ ...each, body }),
  });
}

/** Replaces the `body` of every process. */
export function mapProcessBodies(
  module: Module,
  replace: (body: readonly Statement[]) => readonly Statement[],
): Module {
  return { ...module, processes: module.processes.map((process) => ({ ...process, body: replace(process.body) })) };
}

/** Drives a whole wire. */
export function wireProcess(name: string, value: Expr, at?: Assign['at']): CombinationalProcess {
  return { kind: 'combinational', body: [assign(name, value, at)] };
}

/** All of a module's combinational statements, as one body. */
export function combinationalBody(module: Module): readonly Statement[] {
  const bodies = processesOf(module, { combinational: true, clocked: false, latch: false }).map(({ body }) => body);
  return bodies.length === 1 ? bodies[0] : bodies.flat();
}

/** The module with these bodies as its only combinational processes. */
export function withCombinationalBodies(module: Module, bodies: readonly (readonly Statement[])[]): Module {
  const combinational = bodies.map((body): Process => ({ kind: 'combinational', body }));
  return {
    ...module,
    processes: combinational.concat(processesOf(module, { combinational: false, clocked: true, latch: true })),
  };
}

export function withCombinationalBody(module: Module, body: readonly Statement[]): Module {
  return withCombinationalBodies(module, [body]);
}
