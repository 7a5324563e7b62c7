// The compiler without a file system, as `hdlc/core`. All that is exported here is a public promise.
export { compile } from './compile.js';
export { emit } from './emit.js';
export { applyPlugin } from './plugin.js';
export { DesignError } from './source/diagnostic.js';
export { renderDiagnostic } from './source/render.js';

export type { OutputFile } from './backends/output.js';
export type { Compilation, CompileOptions } from './compilation.js';
export type { EmitOptions, Target } from './emit.js';
export type { Annotation, Design, Instance, Memory, Module, Process, Signal } from './ir/design.js';
export type { Expr } from './ir/expression.js';
export type { Test } from './ir/program.js';
export type { Statement } from './ir/statement.js';
export type { Plugin, PluginContext } from './plugin.js';
export type { Diagnostic } from './source/diagnostic.js';
export type { FileReader } from './source/files.js';
export type { Limits } from './source/limits.js';
export type { SourceFile, Span } from './source/span.js';
