import { TITLES } from '../../compiler/backends/hdl/boxes.js';
import type { Language } from '../../compiler/backends/hdl/boxes.js';
import { concat, ref, unary } from '../../compiler/ir/build.js';
import type { Design, Module, Signal } from '../../compiler/ir/design.js';
import { ModuleEditor } from '../../compiler/ir/editor.js';
import type { Expr } from '../../compiler/ir/expression.js';
import { withoutUnusedModules } from '../../compiler/ir/module.js';
import { clockedProcesses } from '../../compiler/ir/process.js';
import { someStep } from '../../compiler/ir/traverse.js';
import { DesignError, errorAt } from '../../compiler/source/diagnostic.js';
import { isPlayedBack } from './playback.js';
import { FINISH_LINE } from './recording.js';
import type { Recording } from './recording.js';

/**
 * The design as a tool can run it. A black box runs as its real source if it has one in `language`, and otherwise as
 * its model, of which `notes` tells. With no language, the tool runs only models. So does a box that makes a clock,
 * since a replay keeps the order of instants but not their times, and one of `finishing`, whose source would end the bench.
 */
export function runnableBoxes(
  design: Design,
  language?: Language,
  finishing: ReadonlySet<string> = new Set(),
): { design: Design; notes: string[] } {
  const notes = new Set<string>();
  const used = new Set([design.top]);
  const modules: Module[] = [];
  const real = new Map<string, readonly Signal[]>();
  const makesClock = new Set<string>();
  for (const { name, external, instances } of design.modules)
    if (external?.clock || instances.some(({ module }) => makesClock.has(module))) makesClock.add(name);
  for (const original of design.modules.toReversed()) {
    if (!used.has(original.name)) {
      // The parts of a model are never printed, but they tell a backend how its box uses its inputs.
      modules.push(original);
      continue;
    }
    const { external, ...body } = original;
    const keepsSource =
      external && language && external[language] && !makesClock.has(original.name) && !finishing.has(original.name);
    if (external && !keepsSource) {
      if (external.model !== 'logic') {
        const lacks = language ? `no ${TITLES[language]} source and no \`model { ... }\`` : 'no `model { ... }`';
        throw new DesignError(errorAt(original.at, 'unsupported', `the black box \`${external.name}\` has ${lacks}`));
      }
      if (isPlayedBack(original)) notes.add(`the answers of \`${external.name}\` were played back from its model`);
      else if (makesClock.has(original.name)) {
        if (!external.clock)
          notes.add(`\`${external.name}\` makes a clock, so its model ran, with that clock played back`);
      } else if (finishing.has(original.name))
        notes.add(`\`${external.name}\` can end the simulation, so its model ran`);
      else if (language) notes.add(`\`${external.name}\` has no ${TITLES[language]} source, so its model ran instead`);
    }
    modules.push(keepsSource ? withoutPlayer(original) : body);
    if (keepsSource) real.set(original.name, modules.at(-1)!.signals);
    else for (const instance of original.instances) used.add(instance.module);
  }
  return {
    design: withoutUnusedModules({
      top: design.top,
      modules: modules.reverse().map((module) => withoutPlayback(module, real)),
    }),
    notes: [...notes],
  };
}

/** The design that a Verilog or VHDL bench runs. It has a `probe` if a real source may make it unknown. */
export function benchDesign(
  recording: Recording,
  language: Language,
): { design: Design; notes: string[]; probe?: string } {
  const runnable = runnableBoxes(recording.design, language, finishingModules(recording));
  if (!recording.unknowns) return runnable;
  const { design, probe } = withUnknownProbe(runnable.design);
  const unchecked = probe ? (recording.neverKnown ?? []) : [];
  const notes = unchecked.map((title) => `a black box's model never makes \`${title}\` known, so it may go unchecked`);
  return { design, probe, notes: [...runnable.notes, ...notes] };
}

/** If the design ended the run, the modules that may have done so. */
function finishingModules({ design, finishes }: Recording): Set<string> {
  const finishing = new Set<string>();
  if (!finishes) return finishing;
  for (const module of design.modules) {
    const announces = clockedProcesses(module).some(({ body }) =>
      someStep(body, (step) => step.kind === 'print' && step.text[0] === FINISH_LINE),
    );
    if (announces || module.instances.some((instance) => finishing.has(instance.module))) finishing.add(module.name);
  }
  return finishing;
}

/** Gives the top one more output, `probe`, which is unknown whenever an output of a black box is. */
function withUnknownProbe(design: Design): { design: Design; probe?: string } {
  const boxes = new Set(design.modules.filter(({ external }) => external).map(({ name }) => name));
  const probes = new Map<string, string>();
  const modules = design.modules.map((module) => {
    if (module.external) return module;
    const editor = new ModuleEditor(module);
    const watched: Expr[] = [];
    const instances = module.instances.map((instance) => {
      for (const { signal } of boxes.has(instance.module) ? instance.outputs : [])
        if (editor.signals.get(signal)!.kind !== 'pin') watched.push(ref(editor.signals.get(signal)!));
      const port = probes.get(instance.module);
      if (!port) return instance;
      const wire = editor.declare(`${instance.name}_${port}`, 1);
      watched.push(wire);
      return { ...instance, outputs: [...instance.outputs, { port, signal: wire.name }] };
    });
    if (watched.length === 0) return module;
    const probe = editor.declare('box_parity', 1, 'output');
    editor.drive(probe, unary('xorr', concat(watched)));
    probes.set(module.name, probe.name);
    return { ...editor.result(), instances };
  });
  return { design: { top: design.top, modules }, probe: probes.get(design.top) };
}

function withoutPlayer(box: Module): Module {
  if (!isPlayedBack(box)) return box;
  const signals = box.signals.filter(({ port, implicit }) => port && !implicit);
  return { ...box, signals, processes: [], external: { ...box.external!, model: undefined } };
}

/** A real source has none of the ports that were added to play a model back. */
function withoutPlayback(module: Module, real: ReadonlyMap<string, readonly Signal[]>): Module {
  const instances = module.instances.map((instance) => {
    const ports = real.get(instance.module);
    return ports
      ? { ...instance, inputs: instance.inputs.filter(({ port }) => ports.some(({ name }) => name === port)) }
      : instance;
  });
  return { ...module, instances };
}
