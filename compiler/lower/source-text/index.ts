// Carries the source's comments, and the radixes of its numbers, to a low design, for those who read the outputs. They
// are found by each thing's place once the passes are over, so that no pass has to keep them, or can be swayed by them.
import type { Design, Module } from '../../ir/design.js';
import { getOrAdd, remember } from '../../source/maps.js';
import type { SourceFile } from '../../source/span.js';
import type { ParseResult, SyntaxTree } from '../../syntax/ast.js';
import { FileComments, withComments, withMemberComments } from './comments.js';
import { FileRadixes, withRadixes } from './radixes.js';

/** The function does each module once, however many designs have it. */
export function sourceTextCarrier(
  sources: ReadonlyMap<string, SourceFile>,
  trees: ReadonlyMap<string, ParseResult>,
): (design: Design) => Design {
  const forEachFile = <Index extends object>(
    Kind: new (file: SourceFile, tree: SyntaxTree) => Index,
  ): ((path: string) => Index | undefined) => {
    const indexes = new Map<string, Index>();
    return (path: string): Index | undefined => {
      if (indexes.has(path)) return indexes.get(path);
      const [file, parsed] = [sources.get(path), trees.get(path)];
      return file && parsed && remember(indexes, path, new Kind(file, parsed.tree));
    };
  };
  const [commentsOf, radixesOf] = [forEachFile(FileComments), forEachFile(FileRadixes)];
  const done = new Map<Module, Module>();
  const allComments = (): FileComments[] => [...trees.keys()].flatMap((path) => commentsOf(path) ?? []);
  const carry = (module: Module): Module =>
    withRadixes(withMemberComments(withComments(module, commentsOf), allComments), radixesOf);
  return (design) => ({ ...design, modules: design.modules.map((module) => getOrAdd(done, module, carry)) });
}
