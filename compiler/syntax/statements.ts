import type { CommandKeyword, JumpNode, ModuleNode, Node, Parameter, RoutineNode } from './ast.js';
import {
  buildArguments,
  buildBlock,
  buildCollection,
  buildDeclaration,
  buildExpression,
  buildPart,
  buildTargets,
} from './expressions.js';
import type { Match } from './matcher.js';
import { bodyOf, child, itemsOf, type Reading } from './reading.js';

export function buildStatement(reading: Reading, match: Match): Node {
  if (match.children.length === 1) return buildAction(reading, match.children[0]);
  const [action, ...modifiers] = match.children;
  reading.checkChain(modifiers.length, action, 'trailing conditions');
  return modifiers.reduce(
    (inner, { children: [keyword, test], end }): Node => {
      const [condition, span] = [buildExpression(reading, test), reading.span({ start: match.start, end })];
      const arm = { condition, negated: ['unless', 'until'].includes(reading.text(keyword)), body: [inner] };
      if (keyword.rule === 'loopKeyword') return { kind: 'while', ...arm, span };
      return { kind: 'if', form: 'trailing', arms: [arm], span };
    },
    buildAction(reading, action),
  );
}

function buildAction(reading: Reading, match: Match): Node {
  if (match.rule === 'Expression') return buildExpression(reading, match);
  const [first, second] = match.children;
  const span = reading.span(match);
  if (match.rule.startsWith('CommandForm_')) {
    const args = buildArguments(reading, child(match, 'Arguments') ?? child(match, 'BareArguments'));
    if (match.rule === 'CommandForm_call')
      return { kind: 'call', method: { name: reading.text(first), span: reading.span(first) }, args, span };
    const keyword = reading.text(first) as CommandKeyword;
    return { kind: 'command', keyword, args, block: buildBlock(reading, match), span };
  }
  switch (match.rule) {
    case 'Unpack': {
      const values = match.children.at(-1)!;
      const items = buildCollection(reading, match, '*');
      const value: Node =
        items.length === 1 && !items[0].prefix ? items[0].value : { kind: 'list', items, span: reading.span(values) };
      return { kind: 'assign', target: buildTargets(reading, match.children.slice(0, -1)), value, span };
    }
    case 'ConnectEach': {
      const [targets, values] = [match.children.slice(0, -1), match.children.at(-1)!];
      const items = targets.map((target) => ({ value: buildExpression(reading, target) }));
      const left: Node = { kind: 'list', items, span: reading.span({ start: match.start, end: targets.at(-1)!.end }) };
      const right: Node = { kind: 'list', items: buildCollection(reading, match, '*'), span: reading.span(values) };
      return { kind: 'connect', operator: ':=', left, right, span };
    }
    case 'Fields':
      return buildDeclaration(reading, match, first.rule === 'flipKeyword' ? 'flip' : 'field');
    case 'Jump': {
      const keyword = reading.text(first) as JumpNode['keyword'];
      return { kind: 'jump', keyword, args: buildArguments(reading, second), span };
    }
    case 'Def': {
      const value = buildPart(reading, match, 'Default');
      const body = value ? [value] : bodyOf(child(match, 'DefBody')!);
      return { kind: 'def', name: reading.identifier(first), parameters: buildParameters(reading, match), body, span };
    }
    case 'Module':
      return buildModule(reading, match);
    case 'Branch':
      return { kind: 'branch', name: reading.identifier(first), body: bodyOf(match), span };
    case 'Enum': {
      const options = buildArguments(reading, child(match, 'Arguments'));
      const members = (child(match, 'Members')?.children ?? []).map((member) => ({
        name: reading.identifier(member.children[0]),
        value: buildPart(reading, member, 'Default'),
      }));
      return { kind: 'enum', name: reading.identifier(first), options, members, span };
    }
    case 'Routine':
      return buildRoutine(reading, match);
    default:
      return buildExpression(reading, match);
  }
}

function buildModule(reading: Reading, match: Match): Node {
  const [keyword, name] = match.children;
  const form = /^\w+/.exec(reading.text(keyword))![0] as ModuleNode['form'] | 'bundle';
  const parts = {
    name: reading.identifier(name),
    parameters: buildParameters(reading, match),
    parent: buildPart(reading, match, 'Parent'),
    body: bodyOf(match),
    span: reading.span(match),
  };
  return form === 'bundle' ? { kind: 'bundle', ...parts } : { kind: 'module', form, ...parts };
}

function buildRoutine(reading: Reading, match: Match): RoutineNode {
  const [keyword, name] = match.children;
  return {
    kind: 'routine',
    form: reading.text(keyword) === 'proc' ? 'proc' : 'extern',
    name: reading.identifier(name),
    parameters: itemsOf(child(match, 'TypedParameters')).map(({ children: [parameter, type] }) => ({
      name: reading.identifier(parameter),
      type: buildExpression(reading, type),
    })),
    result: buildPart(reading, match, 'Result'),
    options: buildArguments(reading, child(match, 'Options')),
    body: bodyOf(match),
    span: reading.span(match),
  };
}

const SPLAT_FORMS: Record<string, Parameter['form']> = { '*': 'rest', '**': 'keywordRest', '&': 'block' };

function buildParameters(reading: Reading, owner: Match): Parameter[] {
  return itemsOf(child(owner, 'Parameters')).map((match) => {
    const [first, second] = match.children;
    if (match.rule === 'Parameter_splat')
      return { ...reading.identifier(second), form: SPLAT_FORMS[reading.text(first)] };
    if (match.rule === 'Parameter_keyword')
      return { ...reading.identifier(first), form: 'keyword', fallback: second && buildExpression(reading, second) };
    return { ...reading.identifier(first), form: 'positional', fallback: buildPart(reading, match, 'Default') };
  });
}
