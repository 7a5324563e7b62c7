/**
 * A `formal` block inside a module. An ordinary build only notes it. The module is then built again with the block in
 * its place, and a proof is made of one instance of that, whose inputs are free.
 */

import type { Proof } from '../../ir/program.js';
import { appendTo } from '../../source/maps.js';
import type { SourceFile } from '../../source/span.js';
import { walk } from '../../syntax/walk.js';
import type { Call } from '../builtins/call.js';
import type { Context } from '../context.js';
import type { InnerProof } from '../finish/catalog.js';
import type { ModuleBuilder } from '../hardware/builder.js';
import { DEFAULT_DOMAIN, kindOf } from '../hardware/domains.js';
import type { DomainKind } from '../hardware/domains.js';
import { addInstance } from '../hardware/instances.js';
import { plainName, refTo } from '../hardware/nets.js';
import { probeOf } from '../hardware/outside.js';
import { SubjectBuilder } from '../hardware/subject.js';
import { inspect } from '../values/inspect.js';
import type { Definition } from '../values/value.js';

/** Meets the block in a module's body. */
export function meetInnerProof(call: Call, proof: InnerProof, runBlock: () => void): void {
  const { site, reporter, span, context } = call;
  const builder = site.module();
  const { innerProofs, metProofs } = context.catalog;
  const isNested = builder instanceof SubjectBuilder && builder.block;
  if (builder.isHarness || builder.external || site.program || site.contract || site.channelCall || isNested)
    reporter.fail(span, 'misplaced', '`formal` belongs at the top of a file, or among the logic of a module');
  if (builder.channelRoots.size > 0)
    reporter.fail(span, 'misplaced', `${builder.name} is given a channel, so it cannot be proved alone`, {
      hint: 'write the block at the top of the file, and make the channel and the module in it',
    });
  metProofs.add(span);
  if (builder instanceof SubjectBuilder) {
    if (builder.title === proof.title) builder.observe(site, runBlock);
    return;
  }
  const twin = innerProofs.get(builder)?.find(({ title }) => title === proof.title);
  if (twin)
    reporter.fail(proof.at, 'duplicate', `two proofs of ${builder.name} have this name`, {
      related: twin.at === proof.at ? [] : [{ span: twin.at, text: 'the first one' }],
      hint: twin.at === proof.at ? 'put what tells them apart into the name, with `#{...}`' : undefined,
    });
  appendTo(innerProofs, builder, proof);
}

/** Puts an instance of the subject in the harness, in the subject's kind of domain. */
export function addSubject(
  context: Context,
  subject: ModuleBuilder,
  { title, at }: Pick<InnerProof, 'title' | 'at'>,
): void {
  const { site, reporter } = context;
  if (!(subject instanceof SubjectBuilder) || !(subject.hasRunBlock || subject.failed))
    return reporter.fail(at, 'unknown-name', `this build of ${subject.name} has no \`formal\` block called "${title}"`);
  const { hasReset, ...kind } = kindOf(subject.baseDomain);
  const domain = { ...site.domain!, ...kind, reset: hasReset ? site.domain!.reset : undefined };
  const draft = site.within({ domain }, () => addInstance(site, subject, at));
  draft.naming = plainName('dut', 0);
  for (const [port, { instances, net }] of subject.failed ? [] : subject.lookouts)
    site.module().assign(draft.nets.get(port)!, refTo(probeOf(site.module(), [draft, ...instances], net)));
}

/** The proof's name, and how a test asks for it. Builds that look alike are numbered. */
export function nameInnerProof(
  context: Context,
  builder: ModuleBuilder,
  title: string,
): Pick<Proof, 'name' | 'subject'> {
  const module = spell(builder.definition!, 1000);
  const domain = domainKeys(kindOf(builder.baseDomain));
  const stem = `${spell(builder.definition!, 4)}${domain && ` (${domain})`}: ${title}`;
  let name = stem;
  for (let count = 2; context.catalog.proofs.has(name); count++) name = `${stem} (${count})`;
  return { name, subject: { title, module, domain } };
}

/** As the source would: `inspect` says `bundle Pair` for an argument that is written `Pair`. */
function spell(definition: Definition, most: number): string {
  const stringOrKeyword = /("(?:\\.|[^"\\])*")|\b(?:bundle|enum|module|channel) (?=\w)/g;
  return inspect(definition, most).replace(stringOrKeyword, '$1');
}

function domainKeys({ edge, active, async, hasReset }: DomainKind): string {
  return [
    ...(edge === DEFAULT_DOMAIN.edge ? [] : [`edge: :${edge}`]),
    ...(active === DEFAULT_DOMAIN.active ? [] : [`active: :${active}`]),
    ...(async ? ['async: true'] : []),
    ...(hasReset ? [] : ['reset: nil']),
  ].join(', ');
}

/** Warns of each block in a module of the file that no build came to. */
export function warnOfUnmetProofs(context: Context, file: SourceFile): void {
  if (!file.text.includes('formal')) return;
  const tree = context.loader.trees.get(file.path)?.tree;
  walk<string | undefined>(tree?.body ?? [], undefined, (node, module) => {
    if (module && node.kind === 'command' && node.keyword === 'formal' && !context.catalog.metProofs.has(node.span)) {
      const message = `this proof does not run, since nothing here builds ${module} with it`;
      context.reporter.warn(node.args[0]?.value.span ?? node.span, 'vacuous', message, {
        hint: `make an instance of ${module} in a test, with the arguments to prove it for; if another file does, end the line with \`# allow: vacuous\``,
      });
    }
    return node.kind === 'module' ? node.name.name : module;
  });
}
