import { normalize } from 'node:path';
import type { Compilation } from '../../../compiler/compilation.js';
import { compile } from '../../../compiler/compile.js';
import { DesignError } from '../../../compiler/source/diagnostic.js';
import type { Diagnostic } from '../../../compiler/source/diagnostic.js';
import { renderDiagnostic } from '../../../compiler/source/render.js';
import type { Project } from '../project.js';
import type { Checked, Message } from './protocol.js';
import { refuseTool, unprovedNote } from './refusals.js';

const LIBRARY = 'stdlib';
const MAX_MESSAGES = 100;

export type Sources = Compilation['sources'];

type Compiled = Compilation & { readonly debugLines: readonly string[] };

export function messagesOf(diagnostics: readonly Diagnostic[], sources: Sources): Message[] {
  return diagnostics.slice(0, MAX_MESSAGES).map((diagnostic) => {
    const { severity, span, message, label, hint } = diagnostic;
    const brief = [message, label, hint && `hint: ${hint}`].filter(Boolean).join('\n');
    return { severity, span, brief, text: renderDiagnostic(diagnostic, sources) };
  });
}

export function noteOf(text: string): Message {
  return { severity: 'info', text, brief: text };
}

/** Any other exception than a `DesignError` is a bug, and is thrown on. */
export function refusalOf(error: unknown, sources: Sources): Message[] {
  if (!(error instanceof DesignError)) throw error;
  return messagesOf([error.diagnostic], sources);
}

/** Compiles projects. Each job brings its project, so the last compilation is kept for the next. */
export class Compiler {
  private last?: { readonly key: string; readonly compiled: Compiled };

  constructor(private readonly bundled: ReadonlyMap<string, string>) {}

  compile({ files, top, parameters, fourState = false }: Project, needsTop = false): Compiled {
    const options = { top: top || undefined, parameters: parameters || undefined, fourState, needsTop };
    const key = JSON.stringify([files, options]);
    if (this.last?.key === key) return this.last.compiled;
    const read = (path: string): Uint8Array | undefined => {
      const text = files.find((file) => file.path === normalize(path))?.text ?? this.bundled.get(normalize(path));
      return text === undefined ? undefined : new TextEncoder().encode(text);
    };
    const debugLines: string[] = [];
    const compilation = compile(files[0].path, {
      ...options,
      text: files[0].text,
      files: { read, library: LIBRARY },
      runTool: refuseTool,
      onDebug: (line) => debugLines.length < MAX_MESSAGES && debugLines.push(line),
    });
    this.last = { key, compiled: { ...compilation, debugLines } };
    return this.last.compiled;
  }

  check(project: Project): Checked {
    const { diagnostics, sources, dependencies, design, tests, proofs, debugLines } = this.compile(project);
    const isOwn = (path: string): boolean => project.files.some((file) => file.path === path);
    const borrowed = dependencies.filter((path) => this.bundled.has(path) && !path.startsWith(LIBRARY) && !isOwn(path));
    return {
      messages: [...messagesOf(diagnostics, sources), ...[...debugLines, ...proofs.map(unprovedNote)].map(noteOf)],
      hasDesign: design !== undefined,
      tests: tests.map(({ name }) => name),
      borrowed: borrowed.map((path) => ({ path, text: this.bundled.get(path)! })),
    };
  }
}
