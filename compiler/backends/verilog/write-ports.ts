/**
 * Vivado infers a true dual-port RAM only if each write port has an `always` block of its own. Any other memory keeps
 * its writes in one block: no RAM can hold it, and registers with two drivers are an error.
 */
import { assign, filterActions, ifThen } from '../../ir/body.js';
import { FALSE, binary, resize, unary } from '../../ir/build.js';
import type { ClockedProcess, Module, Process } from '../../ir/design.js';
import { ModuleEditor } from '../../ir/editor.js';
import type { Expr } from '../../ir/expression.js';
import { byName, forEachModuleExpr } from '../../ir/module.js';
import { printExpr } from '../../ir/print.js';
import { isClocked } from '../../ir/process.js';
import type { Action, Statement, Write } from '../../ir/statement.js';
import { flatMapSteps, forEachExpr, forEachStep } from '../../ir/traverse.js';
import { bitsOf } from '../hdl/slices.js';
import { changesState, liveWrites, only } from '../hdl/statements.js';

export function withProcessForEachPort(module: Module): Module {
  const memories = dualPortMemories(module);
  if (memories.length === 0) return module;
  const editor = new ModuleEditor(module);
  const processes = module.processes.flatMap((process): Process[] => {
    if (!isClocked(process)) return [process];
    let { body } = process;
    const added: Process[] = [];
    for (const memory of memories) {
      const isOwn = (action: Action): boolean => action.kind === 'write' && action.memory === memory;
      const ports = splitPorts({ ...process, body: only(body, isOwn) }, editor);
      if (ports.length === 0) continue;
      added.push(...ports);
      body = filterActions(body, (action) => !isOwn(action));
    }
    return [{ ...process, body }, ...added];
  });
  return { ...editor.result(), processes };
}

/** Those that are written at exactly two addresses, both signals, and read only as block RAM can be. */
function dualPortMemories(module: Module): string[] {
  const writes = liveWrites(module);
  const candidates = module.memories.filter(({ name, depth }) => {
    const own = writes.filter(({ memory }) => memory === name);
    return depth > 1 && own.every(({ address }) => address.op !== 'const') && writePortsOf(own).length === 2;
  });
  if (candidates.length === 0) return [];
  const unclocked = readWithoutClock(module);
  return candidates.map(({ name }) => name).filter((name) => !unclocked.has(name));
}

function writePortOf({ address }: Write): string {
  return printExpr(address);
}

function writePortsOf(writes: readonly Write[]): string[] {
  return [...new Set(writes.map(writePortOf))];
}

/** The memories with a read that has a register neither for its address nor for its word. */
function readWithoutClock(module: Module): Set<string> {
  const processes = module.processes.map((process) => ({ ...process, body: only(process.body, changesState) }));
  const registered = new Set<Expr>();
  const noteResult = (expr: Expr): void => {
    registered.add(expr);
    if (expr.op === 'slice' || expr.op === 'concat' || expr.op === 'zext') expr.args.forEach(noteResult);
    if (expr.op === 'mux') expr.args.slice(1).forEach(noteResult);
  };
  for (const { body } of processes.filter(isClocked)) {
    forEachStep(body, (step) => step.kind === 'assign' && noteResult(step.value));
  }
  const signals = byName(module.signals);
  const memories = new Set<string>();
  const noteRead = (expr: Expr): void => {
    if (expr.op !== 'read' || registered.has(expr)) return;
    const [address] = expr.args;
    if (address.op !== 'ref' || signals.get(address.name)!.kind !== 'register') memories.add(expr.memory);
  };
  forEachModuleExpr({ ...module, processes }, (root) => forEachExpr(root, noteRead));
  return memories;
}

/**
 * Takes a process that only writes one memory, and gives nothing if it has a single port. Two blocks run in no fixed
 * order, so a write gives way where a later one of the other port has the same bits of the same word.
 */
function splitPorts(process: ClockedProcess, editor: ModuleEditor): Process[] {
  const writes: Write[] = [];
  // Copies, so that no write stands in two places.
  const body = flatMapSteps(process.body, (step) => {
    if (step.kind !== 'write') return step;
    const copy = { ...step };
    writes.push(copy);
    return copy;
  });
  const ports = writePortsOf(writes);
  if (ports.length < 2) return [];

  const collisions: Process[] = [];
  const givingWay = (write: Write, later: readonly Write[]): Statement => {
    const rivals = new Set<Action>(later.filter((other) => overlap(write, other)));
    if (rivals.size === 0) return write;
    const overwritten = editor.declare(`${write.memory}_overwritten`, 1);
    const finding = flatMapSteps(
      filterActions(body, (action) => rivals.has(action)),
      (step) => (step.kind === 'write' ? assign(overwritten.name, isSameWord(write, step)) : step),
    );
    collisions.push({ kind: 'combinational', body: [assign(overwritten.name, FALSE), ...finding] });
    return ifThen(unary('not', overwritten), [write]);
  };
  const portBody = (port: string): Statement[] =>
    flatMapSteps(body, (step) => {
      if (step.kind !== 'write') return step;
      if (writePortOf(step) !== port) return [];
      const later = writes.slice(writes.indexOf(step) + 1).filter((other) => writePortOf(other) !== port);
      return cutBy(step, later).map((part) => givingWay(part, later));
    });
  const blocks = ports.map((port) => ({ ...process, body: portBody(port) }));
  return [...collisions, ...blocks];
}

function endOf({ low, value }: Write): number {
  return low + value.width;
}

function overlap(first: Write, second: Write): boolean {
  return first.low < endOf(second) && second.low < endOf(first);
}

/** A write in parts, each of which every one of `others` covers wholly or not at all. */
function cutBy(write: Write, others: readonly Write[]): Write[] {
  const inner = others
    .flatMap((other) => [other.low, endOf(other)])
    .filter((cut) => cut > write.low && cut < endOf(write));
  const cuts = [...new Set([write.low, ...inner, endOf(write)])].sort((a, b) => a - b);
  return cuts.slice(0, -1).map((low, index) => ({
    ...write,
    low,
    value: bitsOf(write.value, low - write.low, cuts[index + 1] - low),
  }));
}

function isSameWord(first: Write, second: Write): Expr {
  const width = Math.max(first.address.width, second.address.width);
  return binary('eq', resize(first.address, width), resize(second.address, width));
}
