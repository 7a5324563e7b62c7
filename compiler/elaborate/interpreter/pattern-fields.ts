/** The fields that the patterns of a `when` name, which are names in its arm. */

import type { Span } from '../../source/span.js';
import type { Body, FieldPiece, Node } from '../../syntax/ast.js';
import { namesIn, walk } from '../../syntax/walk.js';
import { equality } from '../builtins/equality.js';
import type { Context } from '../context.js';
import { pick } from '../hardware/merge.js';
import { read } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { isDrivable } from '../hardware/targets.js';
import { computed } from '../numbers/emitter.js';
import { numberScalar } from '../numbers/operands.js';
import { concat, literal, resize, slice } from '../values/logic.js';
import { Scope } from '../values/scope.js';
import { word } from '../values/types.js';
import { is } from '../values/value.js';
import type { BitPattern, Scalar, Value } from '../values/value.js';
import { define, lookUp } from './bindings.js';

function optionsIn(tests: readonly Value[]): Value[] {
  return tests.flatMap((test) => (is(test, 'list') ? optionsIn(test.items) : [test]));
}

export function fieldsIn(tests: readonly Value[]): FieldPiece[] {
  return optionsIn(tests).flatMap((option) => (is(option, 'pattern') && option.fields) || []);
}

/** The scope for an arm whose `when` has these values. */
export function scopeWithFields(
  context: Context,
  subject: Value,
  tests: readonly Value[],
  body: Body,
  outer: Scope,
): Scope {
  const options = optionsIn(tests);
  const pieces = fieldsIn(options);
  if (pieces.length === 0 || is(subject, 'list') || is(subject, 'aggregate') || is(subject, 'pattern')) return outer;
  const spans = new Map(pieces.toReversed().map(({ name, span }) => [name, span]));
  const scope = new Scope(outer, { leaks: true });
  for (const [name, span] of spans)
    define(context, scope, { name, span }, sharedField(context, subject, options, name, span), 'variable');
  walk(body, undefined, (node) => {
    if (node.kind !== 'connect' && node.kind !== 'update') return;
    const target = node.kind === 'connect' ? node.left : node.target;
    if (target.kind !== 'name' || !spans.has(target.name)) return;
    const { name, span } = target;
    // `imm <<= 1` names a new value, unless it looks like an update of the signal that the field hides.
    if (node.kind === 'update' && !isDrivable(lookUp(context, name, outer, false)?.value ?? null)) return;
    context.reporter.fail(span, 'direction', `here \`${name}\` is a field of the pattern, and cannot be driven`, {
      related: [{ span: spans.get(name)!, text: 'named here' }],
      hint: `write \`self.${name}\` for the module's signal, or rename the field`,
    });
  });
  return scope;
}

/** An `if` gives its pattern's fields no names, so its arm would read nothing by one, or something else. */
export function checkFieldsOfCondition(context: Context, condition: Node, body: Body): void {
  const unread = new Map<string, Span>();
  walk([condition], undefined, (node) => {
    if (node.kind === 'bits') for (const { name, span } of node.fields ?? []) unread.set(name, span);
  });
  if (unread.size === 0) return;
  const targets = new Set<Node>();
  walk(body, undefined, (node) => {
    if (node.kind === 'connect') targets.add(node.left);
    if (node.kind === 'assign') for (const { name } of namesIn(node.target)) unread.delete(name);
    if (node.kind !== 'name' || targets.has(node) || !unread.has(node.name)) return;
    const message = `here \`${node.name}\` is not the pattern's field, which is a name only in the arm of a \`when\``;
    context.reporter.warn(node.span, 'ambiguous', message, {
      related: [{ span: unread.get(node.name)!, text: 'the field' }],
      hint: 'write `case x` and `when b"..."` to read the field, or `?`s in its place if it is not meant',
    });
    unread.delete(node.name);
  });
}

function piecesOf(option: Value, name: string): FieldPiece[] {
  return fieldsIn([option])
    .filter((piece) => piece.name === name)
    .sort((a, b) => b.low - a.low);
}

/** The field of the first option that matches. */
function sharedField(context: Context, subject: Value, options: readonly Value[], name: string, span: Span): Value {
  const layouts = options.map((option) => piecesOf(option, name));
  const widths = new Set(layouts.map(([top]) => (top ? top.low + top.width : 0)));
  if (widths.size > 1) {
    const fault = widths.has(0) ? 'has no' : 'has another width for';
    return { kind: 'noValue', span, why: `another value of this \`when\` ${fault} \`${name}\`` };
  }
  const { site } = context;
  const patterns = options as readonly BitPattern[];
  const fieldIn = (index: number): Value => fieldOf(site, subject, patterns[index].width, layouts[index]);
  const places = layouts.map((layout) => layout.map(({ position, low, width }) => [position, low, width]).join());
  let field = fieldIn(options.length - 1);
  for (let index = places.findLastIndex((place) => place !== places.at(-1)); index >= 0; index--) {
    const matches = equality(context, subject, options[index]);
    field = pick(site, matches.op === 'const' ? matches.value === 1n : matches, fieldIn(index), field);
  }
  return field;
}

/** `pieces` has the highest first. Bits that the pattern leaves out are zero. */
function fieldOf(site: Site, subject: Value, patternWidth: number, pieces: readonly FieldPiece[]): Scalar {
  const scalar = is(subject, 'scalar') ? subject : numberScalar(site.budget, subject, site.at);
  const bits = resize(read(site, scalar), patternWidth, scalar.type.kind === 'numberType' && scalar.type.signed);
  const parts = pieces.flatMap(({ position, low, width }, index) => {
    const below = pieces.at(index + 1);
    const gap = low - (below ? below.low + below.width : 0);
    return [slice(bits, patternWidth - position - width, width), ...(gap ? [literal(gap, 0)] : [])];
  });
  return computed(site, word(pieces[0].low + pieces[0].width), concat(parts));
}
