/**
 * Turns builders into IR. This waits for the end of a module's body, since only then is it known which inputs need
 * defaults, which calls of a channel can meet, and which names are free. Modules that come out the same are shared,
 * and the `Linker` names them once it has seen them all. The `Catalog` holds what has been built.
 */

import { assign } from '../../ir/body.js';
import { ownCopy } from '../../ir/build.js';
import type {
  ClockedProcess,
  Contract,
  Instance,
  Memory,
  Module,
  Process,
  Sequencer,
  Signal,
} from '../../ir/design.js';
import { hasStatements } from '../../ir/process.js';
import type { Assign } from '../../ir/statement.js';
import { appendTo } from '../../source/maps.js';
import type { InstanceDraft, ModuleBuilder, ProcessDraft, SequencerDraft } from '../hardware/builder.js';
import type { ContractDraft } from '../hardware/contracts.js';
import { nest } from '../hardware/guards.js';
import type { Connection } from '../hardware/guards.js';
import { checkTransparentReads } from '../hardware/memories.js';
import { asWire, directionOf, isSignal, refTo } from '../hardware/nets.js';
import type { MemoryNet, Net, RegisterNet, SignalNet } from '../hardware/nets.js';
import { isJoined } from '../hardware/pins.js';
import type { Site } from '../hardware/site.js';
import type { Budget } from '../reporting/budget.js';
import type { Reporter } from '../reporting/reporter.js';
import { any } from '../values/logic.js';
import { settleCalls } from './calls/index.js';
import type { Catalog } from './catalog.js';
import { defaultConnections, inputValue } from './defaults.js';
import { assignNames, pathOf, probePath } from './identifiers.js';
import { PlacedMarks } from './marks.js';
import { withPinParts } from './pin-parts.js';
import { settlePolarity } from './polarity.js';
import { Renamer } from './renamer.js';
import { share } from './share.js';

/** Finishes a test's program, which lies outside its module. */
type RenameMore = (renamer: Renamer) => void;

/** Turns what a builder has gathered into a module of the raw IR. */
export function finishModule(site: Site, catalog: Catalog, builder: ModuleBuilder, alsoRename?: RenameMore): void {
  site.reporter.at = builder.at;
  for (const net of builder.netsOfKind('memory')) site.attempt(() => checkTransparentReads(site.reporter, net));
  if (builder.external) site.attempt(() => checkBlackBox(site.reporter, builder));
  if (builder.kind === 'test') exposePins(builder);
  builder.isFinished = true;
  // The defaults may be the first to need `clk` or `rst`.
  if (builder.channelPorts.size > 0 || builder.calls.length > 0 || unbuiltInside(builder).length > 0)
    defaultConnections(builder);
  // What a module's calls need depends on the resets further up, where its channels are.
  if (builder.channelPorts.size > 0) builder.portNets = orderedSignals(builder).filter((net) => net.port);
  else buildModule(site.budget, catalog, builder, alsoRename);
}

/** Builds a finished module, and those inside it that waited for it. */
export function buildModule(budget: Budget, catalog: Catalog, builder: ModuleBuilder, alsoRename?: RenameMore): void {
  const waiting = unbuiltInside(builder);
  settleCalls(budget, builder, waiting);
  for (const inner of waiting) buildAlone(budget.reporter, catalog, inner);
  buildAlone(budget.reporter, catalog, builder, alsoRename);
}

/** Innermost first. */
function unbuiltInside(builder: ModuleBuilder): ModuleBuilder[] {
  const children = new Set(builder.instances.map(({ child }) => child).filter(({ built }) => !built));
  return [...new Set([...children].flatMap((child) => [...unbuiltInside(child), child]))];
}

/** The ports that the compiler added come first, as they would by hand. */
function orderedSignals(builder: ModuleBuilder): SignalNet[] {
  const { clock, reset, lowReset } = builder.implicitPorts;
  const implicit = [clock, reset, lowReset].flatMap((net) => (net?.implicit ? [net] : []));
  return [...implicit, ...builder.nets.filter(isSignal).filter((net) => !asWire(net)?.implicit)];
}

function buildAlone(reporter: Reporter, catalog: Catalog, builder: ModuleBuilder, alsoRename?: RenameMore): void {
  const defaults = defaultConnections(builder);
  const isMarked = builder.marks || builder.instances.some(({ child }) => child.marks);
  const marks = isMarked ? new PlacedMarks(builder, catalog.enums) : undefined;
  const formerNames = assignNames(builder);
  const nets = orderedSignals(builder);
  builder.portNets = nets.filter((net) => net.port);
  const present = nets.filter((net) => net.width > 0 && !isJoined(net));
  const renamer = new Renamer(builder);
  alsoRename?.(renamer);
  const optional = <T>(items: readonly T[]): readonly T[] | undefined => (items.length ? items : undefined);
  const module: Module = {
    name: builder.renamed ?? builder.name,
    signals: present.map((net) => signalOf(net, renamer)),
    memories: builder
      .netsOfKind('memory')
      .filter((net) => net.width > 0)
      .map(memoryOf),
    instances: builder.instances.map((instance) => instanceOf(instance, renamer)),
    processes: processesOf(builder, [...defaults, ...builder.combinational], present, renamer),
    pinDrivers: optional(
      [...builder.pinDrivers].map(([pin, { enable, value }]) => ({
        pin: renamer.name(pin),
        enable: renamer.expr(refTo(enable)),
        value: renamer.expr(refTo(value)),
        at: enable.at,
      })),
    ),
    sequencers: optional(builder.sequencers.map((sequencer) => sequencerOf(sequencer, renamer))),
    contracts: optional(builder.contracts.map(contractOf)),
    enums: renamer.usedEnums(catalog.enums),
    external: builder.external && { ...builder.external, name: builder.renamed ?? builder.name },
    ...(formerNames && { formerNames }),
    annotations: optional(builder.annotations),
    at: builder.at,
  };
  if (!builder.failed) settlePolarity(reporter, builder, module);
  builder.built = share(catalog, builder, withPinParts(builder, marks?.addTo(module, renamer) ?? module));
}

function checkBlackBox(reporter: Reporter, builder: ModuleBuilder): void {
  if (builder.external!.model === 'logic') return;
  const logic = builder.nets.find((net) => !directionOf(net) || net.kind === 'register' || net.connections);
  if (!logic) return;
  const at = logic.connections?.[0].action.at ?? logic.at;
  const hint = 'put the logic in `model { ... }`';
  reporter.fail(at, 'misplaced', 'a black box has ports, but no logic of its own', { hint });
}

/** A replay of the test compares the level on each shared line too. */
function exposePins(builder: ModuleBuilder): void {
  for (const pin of builder.netsOfKind('pin').filter((net) => net.width > 0 && !net.joined)) {
    builder.wireFor(refTo(pin), { port: 'output', hint: `${pin.instancePort!.port.name}_level` }, pin.type);
  }
}

function signalOf(net: SignalNet, renamer: Renamer): Signal {
  const { width, kind, port, naming, annotations, at } = net;
  const { init, initUnknown } = net.kind === 'pin' ? {} : net;
  return {
    name: net.name!,
    width,
    kind,
    port,
    type: renamer.type(net),
    path: naming && pathOf(naming),
    bundle: naming?.bundle,
    init,
    initUnknown: initUnknown || undefined,
    implicit: asWire(net)?.implicit,
    pull: net.kind === 'pin' ? net.pull : undefined,
    probe: probePath(net),
    annotations,
    at,
  };
}

function memoryOf(net: MemoryNet): Memory {
  return {
    name: net.name!,
    width: net.width,
    depth: net.depth,
    ...net.contents,
    probe: probePath(net),
    annotations: net.annotations,
    at: net.at,
  };
}

function instanceOf({ name, child, nets, annotations, at }: InstanceDraft, renamer: Renamer): Instance {
  const ports = [...nets].filter(([port]) => port.width > 0);
  return {
    name: name!,
    module: child.built!.module.name,
    inputs: ports
      .filter(([port]) => port.port === 'input')
      .map(([port, net]) => ({ port: port.name!, value: renamer.expr(inputValue(net)) })),
    outputs: ports
      .filter(([port]) => port.port !== 'input')
      .map(([port, net]) => ({ port: port.name!, signal: renamer.name(net) })),
    annotations: annotations.length ? annotations : undefined,
    at,
  };
}

function processesOf(
  builder: ModuleBuilder,
  combinational: readonly Connection[],
  nets: readonly Net[],
  renamer: Renamer,
): Process[] {
  const resets = new Map<ProcessDraft, RegisterNet[]>();
  for (const net of nets) {
    if (net.kind === 'register' && net.resetValue && net.clocking) appendTo(resets, builder.process(net.clocking), net);
  }
  const resetOf = ({ name, resetValue, at }: RegisterNet): Assign =>
    assign(name!, renamer.expr(ownCopy(resetValue!)), at);
  const clocked = [...builder.clocked.values()].map((process): ClockedProcess => ({
    kind: 'clocked',
    ...renamer.clocking(process.clocking),
    onReset: resets.get(process)?.map(resetOf) ?? [],
    body: renamer.steps(nest(process.connections)),
  }));
  const processes: Process[] = [
    { kind: 'combinational', body: renamer.steps(nest(combinational)) },
    ...clocked,
    { kind: 'latch', body: renamer.steps(nest(builder.latched)) },
  ];
  return processes.filter(hasStatements);
}

function sequencerOf(
  { name, clocking, start, stops, alive, overflow, program, at }: SequencerDraft,
  renamer: Renamer,
): Sequencer {
  return {
    name: name!,
    ...renamer.clocking(clocking),
    start: start && renamer.expr(start),
    stop: stops && renamer.expr(any(stops.map(refTo))),
    alive: alive.name!,
    overflow: overflow.name!,
    overflowIsFatal: !overflow.isRead,
    program: renamer.program(program),
    at,
  };
}

function contractOf({ results, clauses, active, at }: ContractDraft): Contract {
  const [requires, ensures] = ['requires', 'ensures'].map((wanted) =>
    clauses.filter(({ kind }) => kind === wanted).map(({ net, source, at }) => ({ signal: net.name!, source, at })),
  );
  return { results: results.map((net) => net.name!), requires, ensures, active: active.name!, at };
}
