// What the playground does not do. A project may have come in a link, so JavaScript in it is never run.
import type { ToolResult } from '../../../compiler/import/tools.js';
import type { Module } from '../../../compiler/ir/design.js';
import type { Proof, Test } from '../../../compiler/ir/program.js';
import { DesignError, errorAt } from '../../../compiler/source/diagnostic.js';

const ELSEWHERE = 'run this test with `hdlc --test` on your own computer';

export function refuseTool(): ToolResult {
  const stderr = 'the playground cannot import Verilog or VHDL; use `hdlc` on your own computer';
  return { ending: 'missing', stdout: '', stderr };
}

export function unprovedNote({ name }: Proof): string {
  return `the playground has no solver; to prove "${name}", run \`hdlc --formal\` on your own computer`;
}

export function refuseHostCode({ program }: Test): void {
  const [callee] = program.hostFunctions;
  if (!callee) return;
  const message = `the playground does not run the body of \`extern def ${callee.name}\``;
  throw new DesignError(errorAt(callee.at, 'unsupported', message, { hint: ELSEWHERE }));
}

/** The bundle has this in place of the simulator's class of that name. */
export class ModelFile {
  constructor({ at }: Module) {
    const message = 'the playground does not run a model in JavaScript or C';
    throw new DesignError(errorAt(at, 'unsupported', message, { hint: `write \`model { ... }\`, or ${ELSEWHERE}` }));
  }
}
