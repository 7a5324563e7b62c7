import type { ImportedModule } from '../../import/index.js';
import type { Annotation, Enum, ExternalSource } from '../../ir/design.js';
import type { Proof } from '../../ir/program.js';
import type { Span } from '../../source/span.js';
import type { ModuleNode } from '../../syntax/ast.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import type { ProgramBuilder } from '../programs/builder.js';
import type { BundleType } from '../values/types.js';
import type { BlockValue, Template } from '../values/value.js';
import type { Variants } from './share.js';

export interface HarnessDraft {
  readonly builder: ModuleBuilder;
  readonly title: string;
  readonly program?: ProgramBuilder;
  /** A test's most cycles, or a proof's depth. */
  readonly bound: number;
  readonly mustProve?: boolean;
  readonly parameters?: readonly Annotation[];
  readonly subject?: Proof['subject'];
}

/** A `formal` block that the body of a module came to. */
export interface InnerProof extends Pick<HarnessDraft, 'title' | 'bound' | 'mustProve' | 'parameters'> {
  readonly at: Span;
}

/** What has been built so far, so that each thing is built once. */
export class Catalog {
  readonly tests = new Map<string, HarnessDraft>();
  readonly proofs = new Map<string, HarnessDraft>();
  /** Every `formal` block, those of required files too, for a test to replay. */
  readonly proofBlocks = new Map<string, BlockValue>();
  readonly innerProofs = new Map<ModuleBuilder, InnerProof[]>();
  /** The places of the `formal` blocks in modules that some build came to. */
  readonly metProofs = new Set<Span>();
  /** The tests that replay a proof, in which a module's `finish` does nothing. */
  readonly replaying = new Set<ModuleBuilder>();
  /** Finished modules, by the name that they would like. */
  readonly variants = new Map<string, Variants>();
  /** The modules whose bodies have run, if only as another's parent. */
  readonly usedModules = new Set<Template>();
  readonly modules = new Map<string, ModuleBuilder>();
  /** The modules that `require` brought from Verilog, by the nodes that stand for them. */
  readonly imports = new Map<ModuleNode, { readonly text: ImportedModule; readonly requiredAt?: Span }>();
  /** Where each source of a black box is given. */
  readonly sourcePlaces = new Map<ExternalSource, Span>();
  /** What became of the sources of `extern module`s that have no model, if there were any. */
  boxes?: 'skipped' | 'opened';
  readonly bundles = new Map<string, BundleType | 'unfinished'>();
  readonly enums = new Map<string, Enum>();
}
