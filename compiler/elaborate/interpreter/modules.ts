import type { Span } from '../../source/span.js';
import type { ModuleNode, Node } from '../../syntax/ast.js';
import { Call } from '../builtins/call.js';
import type { Context } from '../context.js';
import { finishModule } from '../finish/module.js';
import { ModuleBuilder } from '../hardware/builder.js';
import { copied } from '../hardware/coerce.js';
import { baseDomain, kindOf } from '../hardware/domains.js';
import { SubjectBuilder } from '../hardware/subject.js';
import { abridged } from '../reporting/wording.js';
import { inspect } from '../values/inspect.js';
import { refuseValue } from '../values/refusals.js';
import { Scope } from '../values/scope.js';
import type { Binding } from '../values/scope.js';
import { is } from '../values/value.js';
import type { Definition, Template, Value } from '../values/value.js';
import { isContainer } from '../values/views.js';
import { buildInnerProof } from './harnesses.js';
import { finishBox } from './imports.js';
import { bindParameters } from './invoke.js';
import { hoist } from './items.js';

/** `Counter(4)`. */
export function defineModule(context: Context, template: Template<ModuleNode>, call: Call): Definition {
  const scope = new Scope(template.scope, { boundary: true });
  bindParameters(context, template.node.name, template.node.parameters, call, scope);
  const parameters = new Map(
    [...scope.bindings].map(([name, binding]) => [name, copied(context.site, binding.value!)]),
  );
  const key = [
    context.keys.identity(template),
    ...[...parameters.values()].map((value) => context.keys.of(value)),
  ].join();
  const hasOnlyDefaults = template.node.parameters.every((parameter, index) => {
    const { form, name, fallback } = parameter;
    const value = parameters.get(name)!;
    if (form === 'block') return value === null;
    if (form === 'rest') return is(value, 'list') && value.items.length === 0;
    if (form === 'keywordRest') return is(value, 'record') && value.entries.size === 0;
    if (isLiteral(fallback)) return context.keys.of(value) === context.keys.of(context.evaluate(fallback, scope));
    return !call.has(name) && !(form === 'positional' && call.has(index));
  });
  return { kind: 'definition', template, parameters, key, hasOnlyDefaults };
}

/** Evaluating it once more has no effect. */
function isLiteral(node: Node | undefined): node is Node {
  return node?.kind === 'integer' || node?.kind === 'constant' || node?.kind === 'symbol';
}

/** A module with arguments, or one that needs none. */
export function definitionOf(context: Context, value: Value, span: Span): Definition | undefined {
  if (is(value, 'definition')) return value;
  if (!is(value, 'template') || value.node.kind !== 'module') return undefined;
  return defineModule(context, value as Template<ModuleNode>, new Call(context, value.node.name.name, span));
}

/**
 * The module for a definition in the current kind of domain, built on first use. A top is used at no place. With
 * `proof`, it is the build in which the `formal` block of that name runs.
 */
export function elaborateModule(
  context: Context,
  definition: Definition,
  usedAt?: Span,
  proof?: string,
): ModuleBuilder {
  const { node } = definition.template;
  const span = usedAt ?? node.name.span;
  const kind = kindOf(node.form === 'extern' ? undefined : context.site.domain);
  const traits = [
    definition.hasOnlyDefaults,
    ...Object.values(kind),
    ...(proof === undefined ? [] : [JSON.stringify(proof)]),
  ];
  const version = context.captures.buildFor(`${definition.key}/${traits.join()}`);
  const known = context.catalog.modules.get(version.key);
  if (known && !known.isFinished)
    context.reporter.fail(span, 'limit', `${node.name.name} contains itself, with the same arguments`, {
      hint: 'a recursive module needs an argument that shrinks, and an `if` that stops',
    });
  if (known) return known;
  const level = (context.site.builder?.level ?? 0) + 1;
  if (level > context.budget.limits.instanceDepth)
    context.budget.exceed(
      'instanceDepth',
      `instances are nested more than ${context.budget.limits.instanceDepth} deep`,
      span,
    );
  const build = (): ModuleBuilder => {
    context.budget.countHardware(20);
    const builder = new (proof === undefined ? ModuleBuilder : SubjectBuilder)(
      context.budget,
      node.form,
      node.name.name,
      node.name.span,
      context.reporter.frames.toReversed(),
    );
    Object.assign(builder, {
      definition,
      level,
      external: node.form === 'extern' ? { name: node.name.name, parameters: [] } : undefined,
    });
    if (builder instanceof SubjectBuilder) builder.title = proof!;
    context.catalog.modules.set(version.key, builder);
    context.site.apart({ builder, domain: baseDomain(context.reporter, builder, kind) }, () => {
      context.captures.record(version, definition.parameters.values(), () =>
        context.site.attempt(() => runBody(context, builder, definition, new Map())),
      );
      // Under the module's own name it would count as a variant, and change the names of the others.
      if (proof !== undefined) builder.renamed = `${builder.name}_formal`;
      if (builder.external) finishBox(context, builder, usedAt);
      else finishModule(context.site, context.catalog, builder);
    });
    // At once, while the variables that the module read are as they were.
    for (const inner of builder.failed ? [] : (context.catalog.innerProofs.get(builder) ?? []))
      buildInnerProof(context, builder, inner, elaborateModule(context, definition, undefined, inner.title));
    return builder;
  };
  return usedAt ? context.site.inFrame(usedAt, `in ${abridged(inspect(definition, 4))}`, build) : build();
}

/** Runs the parent's body first. A def of the child replaces the parent's of that name, there too. */
function runBody(
  context: Context,
  builder: ModuleBuilder,
  { template, parameters, key }: Definition,
  overrides: ReadonlyMap<string, Binding>,
  child?: Scope,
): Scope {
  const { node } = template;
  const scope = new Scope(template.scope, { boundary: true, module: builder });
  builder.scope ??= scope;
  if (child) child.base = scope;
  context.catalog.usedModules.add(template);
  for (const { name, span } of node.parameters) {
    const value = copied(context.site, parameters.get(name)!);
    scope.bindings.set(name, { value, role: 'variable', span, region: 0, born: context.captures.clock });
    nameChannels(builder, value, name);
  }
  hoist(context, node.body, scope);
  const replaced = [...overrides].filter(([name]) => is(scope.bindings.get(name)?.value, 'def'));
  for (const [name, binding] of replaced) scope.bindings.set(name, binding);
  scope.overridden = new Set(replaced.map(([name]) => name));
  if (node.parent) {
    const value = context.evaluate(node.parent, scope);
    const parent =
      definitionOf(context, value, node.parent.span) ??
      refuseValue(context.reporter, value, node.parent.span, 'a module');
    if (context.catalog.imports.has(parent.template.node))
      context.reporter.fail(node.parent.span, 'type', 'a Verilog module cannot be a parent', {
        hint: 'make an instance of it',
      });
    context.parents.set(key, parent);
    const defs = new Map([...[...scope.bindings].filter(([, { value }]) => is(value, 'def')), ...overrides]);
    const inherited = context.site.inFrame(node.parent.span, `in the parent of ${node.name.name}`, () =>
      runBody(context, builder, parent, defs, scope),
    );
    for (const [name, binding] of inherited.bindings)
      if (!scope.bindings.has(name)) scope.bindings.set(name, { ...binding, inherited: true });
    scope.base = undefined;
    builder.renamed = undefined;
  }
  context.evaluateBody(node.body, scope, true);
  return scope;
}

function nameChannels(builder: ModuleBuilder, value: Value, name: string): void {
  if (is(value, 'instance') && !builder.channelRoots.has(value.draft))
    builder.channelRoots.set(value.draft, { wanted: name, rank: 0 });
  if (!isContainer(value)) return;
  const parts = is(value, 'list') ? value.items.entries() : value.entries;
  for (const [key, part] of parts) if (typeof part === 'object') nameChannels(builder, part, `${name}_${key}`);
}
