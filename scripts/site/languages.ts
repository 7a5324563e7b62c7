// Highlighting, for the pages and the editors alike. That of `.hdl` is the TextMate grammar, run by VS Code's tokeniser.
import { StreamLanguage } from '@codemirror/language';
import type { Language, StreamParser } from '@codemirror/language';
import { c } from '@codemirror/legacy-modes/mode/clike';
import { javascript, json, typescript } from '@codemirror/legacy-modes/mode/javascript';
import { python } from '@codemirror/legacy-modes/mode/python';
import { shell } from '@codemirror/legacy-modes/mode/shell';
import { verilog } from '@codemirror/legacy-modes/mode/verilog';
import { vhdl } from '@codemirror/legacy-modes/mode/vhdl';
import { yaml } from '@codemirror/legacy-modes/mode/yaml';
import { tags } from '@lezer/highlight';
import oniguruma from 'vscode-oniguruma';
import textmate from 'vscode-textmate';
import CONFIGURATION from '../../editors/vscode/language-configuration.json' with { type: 'json' };
import GRAMMAR from '../../grammar/hdl.tmLanguage.json' with { type: 'json' };

/** By a fence's name, or a file's extension. */
export type Languages = ReadonlyMap<string, Language>;

/** CodeMirror's name for each of TextMate's standard scopes. The first that matches counts. */
const STYLES = Object.entries({
  comment: 'comment',
  string: 'string',
  'constant.numeric': 'number',
  constant: 'atom',
  'keyword.operator': 'operator',
  keyword: 'keyword',
  storage: 'keyword',
  punctuation: 'keyword',
  'support.type': 'typeName',
  'entity.name.type': 'typeName',
  'entity.name.function': 'macroName',
  'variable.parameter': 'labelName',
});

/** A pattern may take time that grows faster than the line, and the editor runs on the page's own thread. */
const MAX_LINE_LENGTH = 1000;

const OPENS = new RegExp(CONFIGURATION.indentationRules.increaseIndentPattern);
const CLOSES = new RegExp(CONFIGURATION.indentationRules.decreaseIndentPattern);

interface LineState {
  rules: textmate.StateStack;
  tokens: readonly textmate.IToken[];
  /** The columns by which the next line is indented, unless it closes a block. */
  indent: number;
}

function hdlParser(grammar: textmate.IGrammar): StreamParser<LineState> {
  return {
    startState: () => ({ rules: textmate.INITIAL, tokens: [], indent: 0 }),
    copyState: (state) => ({ ...state }),
    token(stream, state) {
      if (stream.sol()) {
        const line = stream.string.length > MAX_LINE_LENGTH ? '' : stream.string;
        const { tokens, ruleStack } = grammar.tokenizeLine(line, state.rules);
        state.tokens = tokens;
        state.rules = ruleStack;
        state.indent = stream.indentation() + (OPENS.test(line) ? stream.indentUnit : 0);
      }
      const token = state.tokens.find(({ endIndex }) => endIndex > stream.pos);
      stream.pos = Math.min(token?.endIndex ?? Infinity, stream.string.length);
      return STYLES.find(([scope]) => token?.scopes.at(-1)?.startsWith(scope))?.[1] ?? null;
    },
    indent: ({ indent }, line, { unit }) => Math.max(0, CLOSES.test(line) ? indent - unit : indent),
    languageData: { commentTokens: { line: CONFIGURATION.comments.lineComment }, indentOnInput: CLOSES },
  };
}

export async function loadLanguages(onigurumaWasm: Uint8Array): Promise<Languages> {
  await oniguruma.loadWASM(onigurumaWasm);
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => textmate.parseRawGrammar(JSON.stringify(GRAMMAR), 'hdl.json'),
  });
  const parsers: Record<string, StreamParser<unknown>> = {
    hdl: hdlParser((await registry.loadGrammar(GRAMMAR.scopeName))!),
    'verilog v sv': verilog,
    'vhdl vhd': vhdl,
    'c h': c,
    'js mjs': javascript,
    'python py': python,
    ts: typescript,
    sh: shell,
    json,
    yaml,
  };
  const languages = new Map<string, Language>();
  for (const [names, parser] of Object.entries(parsers)) {
    // JavaScript's mode calls a quoted key a `string property`, of which CodeMirror would warn.
    const language = StreamLanguage.define({ ...parser, tokenTable: { property: tags.propertyName } });
    for (const name of names.split(' ')) languages.set(name, language);
  }
  return languages;
}
