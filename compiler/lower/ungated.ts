// The default `ungated`: a wire takes the value of its first connection whether or not that is made. No multiplexer
// stands between the two, and yet the value is defined, so every output shows the same.
import type { Design, Module } from '../ir/design.js';
import { namesWrittenBy } from '../ir/module.js';
import { clockedProcesses, combinationalBody, withCombinationalBody } from '../ir/process.js';
import type { Assign, Statement } from '../ir/statement.js';
import { flatMapSteps } from '../ir/traverse.js';
import { isUngated } from '../ir/ungated.js';
import type { Ungated } from '../ir/ungated.js';
import { DesignError, errorAt } from '../source/diagnostic.js';

function isUngatedDefault(statement: Statement): statement is Assign & { value: Ungated } {
  return statement.kind === 'assign' && isUngated(statement.value);
}

/** The wires whose value matters only in the cycles that drive them. */
export function unseenWires(module: Module): Set<string> {
  const defaults = combinationalBody(module).filter(isUngatedDefault);
  return new Set(defaults.filter(({ value }) => value.ungated === 'unseen').map(({ target }) => target));
}

/** Moves each such connection to the place of the default. Nothing comes between them, so where it is made, nothing changes. */
export function ungateConnections(module: Module): Module {
  const body = combinationalBody(module);
  if (!body.some(isUngatedDefault)) return module;
  const waiting = new Map<string, Assign>();
  const firsts = new Map<Statement, Assign>();
  const rest = flatMapSteps(body, (statement) => {
    if (statement.kind !== 'assign') return statement;
    const fallback = waiting.get(statement.target);
    waiting.delete(statement.target);
    if (isUngatedDefault(statement)) waiting.set(statement.target, statement);
    else if (fallback && statement.low === 0 && statement.value.width === fallback.value.width) {
      firsts.set(fallback, statement);
      return [];
    }
    return statement;
  });
  const settled = rest.map((statement) =>
    isUngatedDefault(statement) ? (firsts.get(statement) ?? asDontCare(statement)) : statement,
  );
  return withCombinationalBody(module, settled);
}

function asDontCare(fallback: Assign & { value: Ungated }): Assign {
  const { ungated: _, ...value }: Ungated = fallback.value;
  return { ...fallback, value };
}

/** A program that runs as software computes a value only when it gets there. A channel with state is refused later. */
export function refuseUngatedInSoftware({ modules }: Design, top: Module): void {
  if (modules.some((module) => module !== top && clockedProcesses(module).length > 0)) return;
  const driven = new Set<string>();
  for (const { program } of top.sequencers ?? []) namesWrittenBy(program, driven);
  const found = combinationalBody(top)
    .filter(isUngatedDefault)
    .find(({ target, value }) => value.ungated === 'seen' && driven.has(target));
  if (!found) return;
  const message = 'a sequencer that runs as software cannot drive a wire whose default is `ungated`';
  throw new DesignError(errorAt(found.at, 'unsupported', message, { hint: 'write `dont_care`, which is zero' }));
}
