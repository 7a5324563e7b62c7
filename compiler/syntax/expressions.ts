import type {
  Argument,
  Assignable,
  BinaryOperator,
  Block,
  CallNode,
  CaseNode,
  ConstantNode,
  DeclareKeyword,
  DeclareNode,
  GroupPattern,
  IfArm,
  IfNode,
  Key,
  NameNode,
  Node,
  Pattern,
  PatternItem,
} from './ast.js';
import { buildBits, buildHeredoc, buildNumber, buildString } from './literals.js';
import type { Match } from './matcher.js';
import { OperatorChain } from './operators.js';
import { bodyOf, child, itemsOf, statementsOf, type Extent, type Reading } from './reading.js';

export function buildExpression(reading: Reading, match: Match): Node {
  const build = (part: Match): Node => buildExpression(reading, part);
  const first = match.children[0];
  switch (match.rule) {
    case 'number':
      return buildNumber(reading, match);
    case 'bits':
      return buildBits(reading, match);
    case 'QuotedString':
    case 'plainString':
      return buildString(reading, match, build);
    case 'heredoc':
      return buildHeredoc(reading, match, build);
    case 'Operation':
    case 'Endless':
    case 'Slot':
    case 'Operand':
      return buildOperation(reading, match);
    case 'Group':
      return first.rule === 'Body' ? buildSequence(reading, first, match) : build(first);
    case 'Body':
      return buildSequence(reading, match, match);
    case 'Expression':
      return buildAssignment(reading, match);
    case 'Conditional':
      return buildTernary(reading, match);
    case 'Call':
      return buildCall(reading, match, match.start);
    case 'Declaration':
      return buildDeclaration(reading, match, reading.text(first).replace(/[\s\\]+/, ' ') as DeclareKeyword);
    case 'If':
      return buildIf(reading, match);
    case 'Case':
      return buildCase(reading, match);
  }
  const span = reading.span(match);
  switch (match.rule) {
    case 'name':
    case 'label':
      return { kind: 'name', name: reading.text(match), span };
    case 'symbol':
      return { kind: 'symbol', name: reading.text(match).slice(1), span };
    case 'constant':
      return { kind: 'constant', name: reading.text(match) as ConstantNode['name'], span };
    case 'List':
      return { kind: 'list', items: buildCollection(reading, match, '*'), span };
    case 'Record':
      return { kind: 'record', entries: buildCollection(reading, match, '**'), span };
    case 'While':
      return {
        kind: 'while',
        condition: build(match.children[1]),
        negated: reading.text(first) === 'until',
        body: bodyOf(match),
        span,
      };
    case 'For': {
      const items = buildPatterns(reading, first.children, boundName);
      const variable = items.length === 1 && items[0].kind !== 'rest' ? items[0] : groupOf(reading, first, items);
      return { kind: 'for', variable, collection: build(match.children[1]), body: bodyOf(match), span };
    }
    case 'Yield':
      return { kind: 'jump', keyword: 'yield', args: buildArguments(reading, first), span };
    default:
      throw new Error(`no node for the rule ${match.rule}`);
  }
}

/** `(a; b)` runs like the one arm of `if true`. */
function buildSequence(reading: Reading, statements: Match, whole: Extent): Node {
  const body = statementsOf(statements);
  if (body.length === 1) return body[0];
  if (statements.children.length === 0) reading.fail(whole, 'there is nothing between these brackets');
  const span = reading.span(whole);
  const condition: Node = { kind: 'constant', name: 'true', span };
  return { kind: 'if', form: 'block', arms: [{ condition, negated: false, body }], span };
}

function buildOperation(reading: Reading, match: Match): Node {
  const chain = new OperatorChain(reading);
  const parts = match.rule === 'Operand' || match.rule === 'Slot' ? [match] : match.children;
  const open: Match[] = [];
  for (const part of parts) {
    if (part.rule === 'binaryOperator') chain.binary(part);
    else if (part.rule === 'Operand' || part.rule === 'Slot') addOperand(reading, chain, part);
    else if (part.rule === 'openStart' || part.rule === 'openEnd' || part.rule === 'lastDots') open.push(part);
    else chain.operand(buildExpression(reading, part), part);
  }
  const node = chain.finish();
  if (open.length === 0) return node;
  if (open.length > 1 || node.kind === 'range') reading.fail(open[open.length - 1], 'a range has only two ends');
  const end = open[0].rule === 'openStart' ? { to: node } : { from: node };
  return { kind: 'range', ...end, exclusive: reading.text(open[0]) === '...', span: reading.span(match) };
}

function addOperand(reading: Reading, chain: OperatorChain, { children, end }: Match): void {
  const at = children.findIndex((part) => part.rule !== 'unaryOperator');
  const [signs, primary, suffixes] = [children.slice(0, at), children[at], children.slice(at + 1)];
  reading.checkChain(suffixes.length, primary, 'calls and indexes');
  let node = buildExpression(reading, primary);
  let start = primary.start;
  // In `-1.abs` the sign belongs to the number.
  if (primary.rule === 'number' && suffixes.length > 0 && at > 0 && reading.text(signs[at - 1]) === '-') {
    start = signs.pop()!.start;
    node = { kind: 'unary', operator: '-', operand: node, span: reading.span({ start, end: primary.end }) };
  }
  if (suffixes[0]?.rule === 'Method') refuseChiselLiteral(reading, primary, suffixes[0]);
  for (const suffix of suffixes) {
    if (suffix.rule !== 'Index') node = buildCall(reading, suffix, start, node);
    else {
      const args = itemsOf(suffix).map((item) => buildExpression(reading, item));
      node = { kind: 'index', receiver: node, args, span: reading.span({ start, end: suffix.end }) };
    }
  }
  for (const sign of signs) chain.unary(sign);
  chain.operand(node, { start, end });
}

/** `3.U` is a well-formed call, but never of a method that exists. */
function refuseChiselLiteral(reading: Reading, literal: Match, call: Match): void {
  const suffix = reading.text(call.children[0]);
  if (!['number', 'constant', 'QuotedString'].includes(literal.rule) || !/^[USBW]$/.test(suffix)) return;
  const text = reading
    .text(literal)
    .replace(/^"([hbo])(\w+)"$/, (_, base, digits) => `0${base === 'h' ? 'x' : base}${digits}`);
  if (text === 'self') return;
  const sized = /[US]/.test(suffix) ? `, or \`${text}.to(${suffix}Int(w))\` where it needs a width` : '';
  reading.fail(
    { start: literal.start, end: call.children[0].end },
    `a literal needs no \`.${suffix}\``,
    `write \`${text}\`${sized}`,
  );
}

function buildCall(reading: Reading, match: Match, start: number, receiver?: Node): CallNode {
  const args = child(match, 'Arguments');
  return {
    kind: 'call',
    receiver,
    method: reading.identifier(match.children[0]),
    args: args && buildArguments(reading, args),
    block: buildBlock(reading, match),
    span: reading.span({ start, end: match.end }),
  };
}

/** The block that ends a call or a command, if there is one. */
export function buildBlock(reading: Reading, owner: Match): Block | undefined {
  const block = owner.children.at(-1)!;
  if (block.rule !== 'BraceBlock' && block.rule !== 'DoBlock') return undefined;
  const parameters = buildPatterns(reading, itemsOf(child(block, 'BlockParameters')), boundName);
  return { parameters, body: bodyOf(block), span: reading.span(block) };
}

type BuildLeaf<Leaf> = (reading: Reading, match: Match) => Leaf;

function boundName(reading: Reading, match: Match): NameNode {
  if (match.rule !== 'name') reading.fail(match, 'only a name can stand here');
  return { kind: 'name', ...reading.identifier(match) };
}

function groupOf<Leaf>(reading: Reading, extent: Extent, items: readonly PatternItem<Leaf>[]): GroupPattern<Leaf> {
  return { kind: 'group', items, span: reading.span(extent) };
}

/** Patterns that stand side by side. */
function buildPatterns<Leaf>(reading: Reading, matches: readonly Match[], leaf: BuildLeaf<Leaf>): PatternItem<Leaf>[] {
  const rests = matches.filter(({ rule }) => rule === 'Rest');
  if (rests.length > 1) reading.fail(rests[1], 'only one `*` can take the rest');
  return matches.map((match) => {
    if (match.rule === 'PatternGroup') return groupOf(reading, match, buildPatterns(reading, itemsOf(match), leaf));
    if (match.rule !== 'Rest') return leaf(reading, match);
    const name = child(match, 'name');
    return { kind: 'rest', name: name && boundName(reading, name), span: reading.span(match) };
  });
}

/** The left side of `a, b[i], *rest = ...`. */
export function buildTargets(reading: Reading, matches: readonly Match[]): Pattern<Assignable> {
  const items = buildPatterns(reading, matches, (_, match) => buildExpression(reading, match) as Assignable);
  return groupOf(reading, { start: matches[0].start, end: matches[matches.length - 1].end }, items);
}

export function buildArguments(reading: Reading, owner: Match | undefined): Argument[] {
  return itemsOf(owner).map((match) => {
    const [first, second] = match.children;
    if (match.rule === 'Splatted')
      return { prefix: reading.text(first) as Argument['prefix'], value: buildExpression(reading, second) };
    if (match.rule !== 'Keyed') return { value: buildExpression(reading, match) };
    if (!second && first.rule !== 'label') reading.fail(match, 'this key has no value');
    const key = buildExpression(reading, first) as Key;
    return { key, value: second ? buildExpression(reading, second) : key };
  });
}

export function buildCollection(reading: Reading, match: Match, splat: '*' | '**'): Argument[] {
  const [items, most] = [itemsOf(match), reading.limits.listSize];
  const what = splat === '*' ? 'list' : 'record';
  if (items.length > most) reading.exceed(match, 'listSize', `this ${what} has more than ${most} elements`);
  for (const { rule, children } of items)
    if (rule === 'Splatted' && reading.text(children[0]) !== splat)
      reading.fail(children[0], `\`${reading.text(children[0])}\` cannot spread into a ${what}`, `write \`${splat}\``);
  return buildArguments(reading, match);
}

function buildAssignment(reading: Reading, match: Match): Node {
  const [target, token, source] = match.children;
  const left = buildExpression(reading, target);
  const right = buildExpression(reading, source);
  const operator = reading.text(token);
  const span = reading.span(match);
  if (operator === ':=' || operator === '<>') return { kind: 'connect', operator, left, right, span };
  if (left.kind !== 'name' && left.kind !== 'index' && left.kind !== 'call') {
    const hint = operator === '=' ? 'to compare, write `==`; to drive a signal, write `:=`' : undefined;
    return reading.fail(target, `\`${operator}\` needs a name on its left`, hint);
  }
  if (operator === '=') return { kind: 'assign', target: left, value: right, span };
  return { kind: 'update', operator: operator.slice(0, -1) as BinaryOperator, target: left, value: right, span };
}

/** `a ? b : c ? d : e` is one node with two arms, so that a long chain does not nest. */
function buildTernary(reading: Reading, match: Match): IfNode {
  const parts = match.children.map((part) => buildExpression(reading, part));
  const arms: IfArm[] = [];
  for (let at = 0; at + 1 < parts.length; at += 2)
    arms.push({ condition: parts[at], negated: false, body: [parts[at + 1]] });
  return { kind: 'if', form: 'ternary', arms, otherwise: parts.slice(-1), span: reading.span(match) };
}

function buildIf(reading: Reading, match: Match): IfNode {
  const [keyword, ...parts] = match.children;
  const otherwise = child(match, 'Else');
  const arms = parts
    .filter((part) => part !== otherwise)
    .map((part) => {
      const arm = part.rule === 'Elsif' ? part.children[0] : part;
      const negated = arm === part && reading.text(keyword) === 'unless';
      return { condition: buildExpression(reading, arm.children[0]), negated, body: bodyOf(arm) };
    });
  return { kind: 'if', form: 'block', arms, otherwise: otherwise && bodyOf(otherwise), span: reading.span(match) };
}

function buildCase(reading: Reading, match: Match): CaseNode {
  const [first] = match.children;
  const otherwise = child(match, 'Else');
  const subject = first.rule === 'When' ? undefined : buildExpression(reading, first);
  const arms = match.children
    .filter((part) => part.rule === 'When')
    .map((arm) => {
      const tests = itemsOf(arm).map((test) => buildExpression(reading, test));
      const body = bodyOf(arm);
      const end = (child(arm, 'Body')!.children.at(-1) ?? arm.children[0]).end;
      return { tests, body, span: reading.span({ start: arm.start, end }) };
    });
  return { kind: 'case', subject, arms, otherwise: otherwise && bodyOf(otherwise), span: reading.span(match) };
}

/** The expression in a part such as `= value` or `< Parent`, if the match has that part. */
export function buildPart(reading: Reading, match: Match, rule: Match['rule']): Node | undefined {
  const part = child(match, rule);
  return part && buildExpression(reading, part.children[0]);
}

export function buildDeclaration(reading: Reading, match: Match, keyword: DeclareKeyword): DeclareNode {
  const typed = child(match, 'Typing_taken') ?? child(child(match, 'Typing_written') ?? match, 'Typed')!;
  if (typed.rule !== 'Typed' && itemsOf(match).length > 1)
    reading.fail(itemsOf(match)[1], 'only one signal can take its type from a value', 'give each a line of its own');
  return {
    kind: 'declare',
    keyword,
    names: itemsOf(match).map((name) => buildExpression(reading, name) as Key),
    type: typed.rule === 'Typed' ? buildExpression(reading, typed.children[0]) : undefined,
    value: buildPart(reading, typed, 'Default'),
    init: buildPart(reading, typed, 'PowerOn'),
    span: reading.span(match),
  };
}
