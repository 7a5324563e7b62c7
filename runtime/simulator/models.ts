import type { InstanceLayout } from '../../compiler/backends/software/program.js';
import { portDependenciesOf, signalsInLoops } from '../../compiler/ir/dependencies.js';
import type { Design } from '../../compiler/ir/design.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { ModelBox } from './model-box.js';
import { ModelFile } from './model-file.js';
import type { RunOptions } from './options.js';

export function hasModels(design: Design): boolean {
  return design.modules.some(({ external }) => typeof external?.model === 'object');
}

/** The models in JavaScript or C of a design's black boxes. */
export class Models {
  private readonly boxes = new Map<string, ModelBox>();

  /** Loads them, and gives their boxes logic that calls them. The design has no pins left. */
  readonly link = (original: Design): Design => {
    const { boxes } = this;
    for (const module of original.modules) {
      const source = module.external?.model;
      if (typeof source === 'object') boxes.set(module.name, new ModelBox(new ModelFile(module, source)));
    }
    if (boxes.size === 0) return original;
    const design = { ...original, modules: original.modules.map((module) => boxes.get(module.name)?.module ?? module) };
    refuseLoops(design, [...boxes.values()]);
    return design;
  };

  /** Makes a model for each instance. Call it with the compiled program's scope, before that runs. */
  start(top: InstanceLayout, onPrint: RunOptions['onPrint']): void {
    const print = (line: unknown): void => onPrint?.({ text: String(line), origin: 'hardware', fromModel: true });
    const visit = ({ module, memories, children }: InstanceLayout, path: readonly string[]): void => {
      const box = this.boxes.get(module.name);
      box?.start(memories.get(box.memory)!, { instance: path.join('.') || module.name, print });
      for (const child of children) visit(child, [...path, child.name]);
    };
    try {
      if (this.boxes.size > 0) visit(top, []);
    } catch (error) {
      this.stop();
      throw error;
    }
  }

  /** Ends the processes of the models in C. */
  stop(): void {
    for (const box of this.boxes.values()) box.stop();
  }
}

/** The compiler never runs a model, so it could not see paths through one. */
function refuseLoops(design: Design, boxes: readonly ModelBox[]): void {
  const portsOf = portDependenciesOf(design);
  for (const module of design.modules) {
    const looped = signalsInLoops(module, portsOf);
    const signal = module.signals.find(({ name }) => looped.has(name));
    if (!signal) continue;
    const message = `\`${signal.name}\` depends on itself through the \`eval\` of a model`;
    const spellings = new Set(boxes.map(({ file }) => file.spelling.reads));
    const hint = `list the inputs that each output follows at once: ${[...spellings].join(' or ')}`;
    throw new DesignError(errorAt(signal.at ?? module.at, 'comb-loop', message, { hint }));
  }
}
