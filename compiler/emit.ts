import type { PrintOptions, Style } from './backends/hdl/style.js';
import type { Variant } from './backends/hdl/variants.js';
import type { OutputFile } from './backends/output.js';
import type { Standalone } from './backends/software/standalone/standalone.js';
import type { Design } from './ir/design.js';
import { runOutputPass } from './passes.js';
import type { SourceFile } from './source/span.js';

export type Target = keyof typeof BACKENDS;

export interface EmitOptions extends Style {
  /** The compilation's sources. With them, a state diagram quotes the program. */
  readonly sources?: ReadonlyMap<string, SourceFile>;
  /** C, Python and JS are then the top's sequencers as a program. The design must have been compiled with `software`. */
  readonly software?: boolean;
}

type Backend = (design: Design, options: EmitOptions & PrintOptions) => Promise<OutputFile[]>;

// Each is loaded when it is first used.
const BACKENDS = {
  verilog: async (design, options) => (await import('./backends/verilog/index.js')).emitVerilog(design, options),
  sv: async (design, options) =>
    (await import('./backends/verilog/index.js')).emitVerilog(design, { ...options, systemVerilog: true }),
  vhdl: async (design, options) => (await import('./backends/vhdl/index.js')).emitVhdl(design, options),
  yaml: async (design) => (await import('./backends/yaml/emit.js')).emitYaml(design),
  c: async (design, options) =>
    (await import('./backends/software/c/index.js')).emitC(await standalone(design, 'c', options)),
  python: async (design, options) =>
    (await import('./backends/software/python/index.js')).emitPython(await standalone(design, 'python', options)),
  js: async (design, options) =>
    (await import('./backends/software/js/index.js')).emitJs(await standalone(design, 'js', options)),
  svg: async (design, { sources }) => (await import('./backends/svg/index.js')).emitSvg(design, sources),
  regmap: async (design, options) => (await import('./backends/registers/index.js')).emitRegisterMap(design, options),
} satisfies Record<string, Backend>;

/** The targets that describe hardware, which have a `Style` and can have variants. */
export const HDL_TARGETS = ['verilog', 'sv', 'vhdl'] as const satisfies Target[];

async function standalone(
  design: Design,
  target: 'c' | 'python' | 'js',
  { software }: EmitOptions,
): Promise<Standalone> {
  return (await import('./backends/software/standalone/index.js')).standaloneOf(design, target, software);
}

/**
 * The files that describe a design in another language, or several variants under a top that chooses among them. It
 * rejects with a `DesignError` if that cannot be done.
 */
export async function emit(
  design: Design | readonly Variant[],
  target: Target,
  options: EmitOptions = {},
): Promise<OutputFile[]> {
  if (!Object.hasOwn(BACKENDS, target)) {
    throw new TypeError(`there is no target ${JSON.stringify(target)}: use ${Object.keys(BACKENDS).join(', ')}`);
  }
  const backend: Backend = BACKENDS[target];
  // Pruning removes the register maps.
  if ('modules' in design) return backend(target === 'regmap' ? design : await runOutputPass('prune', design), options);
  if (!HDL_TARGETS.some((each) => each === target))
    throw new TypeError(`only ${HDL_TARGETS.join(', ')} can have variants`);
  const variants: Variant[] = [];
  for (const each of design) variants.push({ ...each, design: await runOutputPass('prune', each.design) });
  const { mergeVariants } = await import('./backends/hdl/variants.js');
  return backend(mergeVariants(variants), { ...options, settings: variants.map(({ parameters }) => parameters) });
}
