import type { Enum, Module } from '../../ir/design.js';
import type { Commented, Statement } from '../../ir/statement.js';
import { mapSharing } from '../../ir/traverse.js';
import { appendTo } from '../../source/maps.js';
import type { SourceFile, Span } from '../../source/span.js';
import type { EnumNode, SyntaxTree } from '../../syntax/ast.js';
import { walk } from '../../syntax/walk.js';

/** The comments of one file, by the line of code that they speak of. */
export class FileComments {
  /** What stands before the first line of code, without the comment of what that line defines. */
  readonly leading?: string;
  private readonly lines: readonly string[];
  private readonly alone = new Map<number, string>();
  private readonly trailing = new Map<number, string>();
  /** For each line, the loops and blocks around it that have a comment, outermost first. */
  private readonly loops = new Map<number, Span[]>();
  private readonly enums = new Map<string, EnumNode[]>();

  constructor(file: SourceFile, { body, comments }: SyntaxTree) {
    this.lines = ['', ...file.text.split('\n')];
    for (const { text, span } of comments) {
      if (span.start === 0 && text.startsWith('#!')) continue;
      const isAlone = this.lines[span.line].trim() === text.trim();
      (isAlone ? this.alone : this.trailing).set(span.line, wordsOf(text));
    }
    if (body.length === 0) return;
    const { kind, span } = body[0];
    const aboveOwn = joined(this.between(1, this.startOfBlock(span.line)));
    this.leading = kind === 'module' ? aboveOwn : joined(this.between(1, span.line));
    if (kind === 'enum' || kind === 'bundle' || kind === 'def') this.leading = aboveOwn ?? this.leading;
    if (comments.length === 0) return;
    walk(body, undefined, (node) => {
      const isLoop = node.kind === 'for' || node.kind === 'while' || ('block' in node && node.block);
      if (isLoop && this.on(node.span.line).length > 0) this.noteLoop(node.span, file.text);
      if (node.kind === 'enum') appendTo(this.enums, node.name.name, node);
      return undefined;
    });
  }

  /** The comments of an enum's members, if it is declared here. One that is built in several ways has a number. */
  ofMembers({ name, members }: Enum): Enum['comments'] {
    const spelled = members.map((member) => member.name).join();
    const node = [name, name.replace(/_\d+$/, '')]
      .flatMap((declared) => this.enums.get(declared) ?? [])
      .sort((a, b) => a.span.start - b.span.start)
      .find((each) => each.members.map((member) => member.name.name).join() === spelled);
    return node?.members.flatMap(({ name: { name: member, span } }, index) => {
      const lineBefore = (node.members[index - 1] ?? node).name.span.line;
      const comment = span.line > lineBefore && joined(this.on(span.line));
      return comment ? { member, comment } : [];
    });
  }

  get isEmpty(): boolean {
    return this.alone.size + this.trailing.size === 0;
  }

  get hasLoops(): boolean {
    return this.loops.size > 0;
  }

  /** The first lines of the commented loops and blocks that hold a place. */
  loopsAround(at: Span): number[] {
    const near = this.loops.get(at.line) ?? [];
    return near.filter(({ start, end }) => start <= at.start && at.end <= end).map(({ line }) => line);
  }

  /** The comment lines just above a line, then the one at its end. */
  on(line: number): string[] {
    if (!this.trailing.has(line) && !this.alone.has(line - 1)) return [];
    const trailing = this.trailing.get(line);
    return [...this.between(this.startOfBlock(line), line), ...(trailing ? [trailing] : [])];
  }

  /** The `else` or `when` that a line comes straight after. The IR has no place for the last arm of a choice. */
  armBefore(line: number): number | undefined {
    const before = this.startOfBlock(line) - 1;
    return /^\s*(else|when)\b/.test(this.lines[before] ?? '') ? before : undefined;
  }

  private noteLoop(loop: Span, text: string): void {
    text
      .slice(loop.start, loop.end)
      .split('\n')
      .forEach((_, offset) => appendTo(this.loops, loop.line + offset, loop));
  }

  private startOfBlock(line: number): number {
    let start = line;
    while (this.alone.has(start - 1)) start--;
    return start;
  }

  private between(start: number, end: number): string[] {
    return Array.from({ length: end - start }, (_, index) => this.alone.get(start + index) ?? '');
  }
}

/** An `allow:` speaks to the compiler alone. */
function wordsOf(comment: string): string {
  return comment.replace(/^#+ ?|\ballow:[\s,\w-]*$/g, '').trimEnd();
}

function joined(lines: readonly string[]): string | undefined {
  return lines.join('\n').trim() || undefined;
}

type Placed = Commented & { readonly at?: Span };
type Marker = <Item extends Placed>(item: Item, opensArm?: boolean) => Item;

/**
 * Gives each comment to the first thing that its line made: a declaration if there is one, else an arm or a connection.
 * A loop's line makes nothing, so its comment then goes to the first thing inside it.
 */
export function withComments(module: Module, commentsOf: (file: string) => FileComments | undefined): Module {
  const given = new Set<string>();
  let meetsLoops = false;
  const take = (file: string, line: number | undefined): string[] => {
    const lines = line === undefined ? undefined : commentsOf(file)?.on(line);
    if (!lines?.length || given.has(`${line} ${file}`)) return [];
    given.add(`${line} ${file}`);
    return lines;
  };
  const ofLine: Marker = (item, opensArm) => {
    if (!item.at) return item;
    const { file, line } = item.at;
    const comments = commentsOf(file);
    if (!comments || comments.isEmpty) return item;
    meetsLoops ||= comments.hasLoops;
    const ofArm = opensArm ? take(file, comments.armBefore(line)) : [];
    return withLines(item, ofArm.concat(take(file, line)));
  };
  const ofLoops: Marker = (item) => {
    const { at } = item;
    const loops = at && commentsOf(at.file)?.loopsAround(at);
    return loops
      ? withLines(
          item,
          loops.flatMap((line) => take(at.file, line)),
        )
      : item;
  };
  const fileComment = module.at && commentsOf(module.at.file)?.leading;
  const headed = { ...ofLine(module), ...(fileComment && { fileComment }) };
  const byLine = inProcesses(inSignals(inInstances(headed, ofLine), ofLine), ofLine);
  return meetsLoops ? inSignals(inProcesses(inInstances(byLine, ofLoops), ofLoops), ofLoops) : byLine;
}

/** An enum has no place, so each file is asked. */
export function withMemberComments(module: Module, files: () => readonly FileComments[]): Module {
  const enums = module.enums.map((each) => {
    const comments = files()
      .map((file) => file.ofMembers(each))
      .find(Boolean);
    return comments?.length ? { ...each, comments } : each;
  });
  return { ...module, enums };
}

/** They go before any comment that it has. */
function withLines<Item extends Placed>(item: Item, lines: readonly string[]): Item {
  const comment = lines.length > 0 && joined([...lines, item.comment ?? '']);
  return comment ? Object.assign({}, item, { comment }) : item;
}

function inInstances(module: Module, mark: Marker): Module {
  return { ...module, instances: module.instances.map((instance) => mark(instance)) };
}

function inSignals(module: Module, mark: Marker): Module {
  return {
    ...module,
    memories: module.memories.map((memory) => mark(memory)),
    signals: module.signals.map((signal) => (signal.path && !signal.implicit ? mark(signal) : signal)),
  };
}

function inProcesses(module: Module, mark: Marker): Module {
  const inArm = <Arm extends Placed & { readonly body: readonly Statement[] }>(original: Arm): Arm => {
    const arm = mark(original, true);
    const body = inBody(arm.body);
    return body === arm.body ? arm : { ...arm, body };
  };
  const inStatement = (original: Statement): Statement => {
    if (original.kind === 'print' || original.kind === 'check') return original;
    const statement = original.kind === 'if' ? original : mark(original, true);
    if (statement.kind !== 'if' && statement.kind !== 'case') return statement;
    const arms = mapSharing<(typeof statement.arms)[number]>(statement.arms, inArm);
    const otherwise = inBody(statement.otherwise);
    const isSame = arms === statement.arms && otherwise === statement.otherwise;
    return isSame ? statement : ({ ...statement, arms, otherwise } as Statement);
  };
  const inBody = (body: readonly Statement[]): readonly Statement[] => mapSharing(body, inStatement);
  return { ...module, processes: module.processes.map((process) => ({ ...process, body: inBody(process.body) })) };
}
