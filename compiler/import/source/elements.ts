/**
 * Yosys gathers whatever drives the elements of an array into one process, where the last driver of a bit would hide the
 * others. In braces, an element is driven as any other net is.
 */
import { Declarations, drivesPort, itemsIn, selectsFrom } from './declarations.js';
import type { ArrayDeclaration } from './declarations.js';
import type { ModuleText } from './modules.js';
import { GATE, isName } from './tokens.js';
import type { Tokens } from './tokens.js';

/** Puts braces around each select that is the target of an `assign`, a terminal of a gate or a net that an instance drives. */
export function braceElements(
  module: ModuleText,
  words: string[],
  find: (name: string) => ModuleText | undefined,
): void {
  const { tokens, start, end } = module;
  const written = tokens.words;
  const brace = (first: number, ...closers: string[]): boolean => {
    if (!words[first] || !isName(written[first]) || written[first + 1] !== '[') return false;
    const { next } = selectsFrom(tokens, first + 1);
    if (!closers.includes(written[next])) return false;
    words[first] = `{${words[first]}`;
    words[next - 1] += '}';
    return true;
  };
  const declarations = new Declarations(module);
  const braceOutputs = (child: ModuleText, open: number): void => {
    for (const [position, item] of itemsIn(tokens, open).entries()) {
      const [port, net] = written[item] === '.' ? [written[item + 1], item + 3] : [position, item];
      const array = declarations.arrayAt(net);
      if (!array?.isNet || !drivesPort(child, port) || !brace(net, ',', ')')) continue;
      // Yosys stops unless a whole wire at a port keeps its sign.
      if (!array.isSigned || !isWholeWord(tokens, net, array)) continue;
      words[net] = `$signed(${words[net]}`;
      words[selectsFrom(tokens, net + 1).next - 1] += ')';
    }
  };
  // An `or` may also part the events that a block waits for.
  const isInList = (index: number): boolean => written[tokens.find(index, ';', ')')] === ')';
  for (let at = start; at < end; at++) {
    const child = at > start + 1 && (written[at + 1] === '#' || isName(written[at + 1])) && find(written[at]);
    if (child) {
      const close = tokens.find(at, ';');
      for (let open = at + 2; open < close; open = tokens.after(open))
        if (written[open] === '(' && written[open - 1] !== '#') braceOutputs(child, open);
    }
    const isGate = GATE.test(written[at]) && !isInList(at);
    if (!isGate && written[at] !== 'assign') continue;
    const close = tokens.find(at, ';');
    for (let item = at + 1; item < close; item = tokens.after(item)) {
      if (!isGate) brace(item, '=');
      else if (written[item] === '(') {
        for (let terminal = item; terminal < tokens.after(item) - 1; terminal = tokens.find(terminal + 1, ',', ')'))
          brace(terminal + 1, ',', ')');
      }
    }
  }
}

function isWholeWord(tokens: Tokens, name: number, { unpacked, packed }: ArrayDeclaration): boolean {
  const spelling = (open: number): string => tokens.words.slice(open, tokens.after(open)).join('');
  const parts = selectsFrom(tokens, name + 1).opens.slice(unpacked.length);
  return parts.every((open) => packed.map(spelling).includes(spelling(open)));
}

/** The names that a module's `initial` blocks assign an element of. */
export function initialisedArrays({ tokens, start, end }: ModuleText): string[] {
  const { words } = tokens;
  const names: string[] = [];
  let blockEnd = 0;
  for (let at = start; at < end; at++) {
    if (words[at] === 'initial') blockEnd = tokens.statementEnd(at + 1);
    if (at >= blockEnd || words[at + 1] !== '[') continue;
    if (/^<?=$/.test(words[selectsFrom(tokens, at + 1).next])) names.push(words[at]);
  }
  return names;
}
