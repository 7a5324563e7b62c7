import { isImportPath } from '../../compiler/import/paths.js';
import type { Setting, Variant } from '../../compiler/backends/hdl/variants.js';
import type { Session } from '../command/session.js';
import { CommandError } from '../command/usage.js';
import { isSavedPath } from '../command/values.js';

const MAX_BUILDS = 256;

/** A value of `--variants`, as the top is given it and as the parameter compares it. */
interface Argument {
  readonly name: string;
  readonly source: string;
  readonly value: Setting[string];
}

/** A build for each combination of the values; nothing if one of them has an error. */
export async function compileVariants(session: Session, path: string): Promise<Variant[] | undefined> {
  const { options, report } = session;
  const other = [...options.modes].find((mode) => !['verilog', 'sv', 'vhdl'].includes(mode));
  if (other || options.testbench)
    throw new CommandError(
      `\`--variants\` cannot be combined with \`--${other ?? 'testbench'}\``,
      'choose one build for it with `--param`',
    );
  if (isSavedPath(path) || isImportPath(path))
    throw new CommandError(`\`--variants\` needs a \`.hdl\` file, not \`${path}\``);
  const variants: Variant[] = [];
  for (const chosen of combinations(options.variants.map(readValues))) {
    const written = chosen.map(({ name, source }) => `${name}=${source}`);
    const parameters = [options.parameters ?? [], written].flat().join(', ');
    const { design } = await session.compile(path, { needsTop: true, parameters });
    if (!design) return void report.note(`while building the variant ${written.join(', ')}`);
    variants.push({ design, parameters: Object.fromEntries(chosen.map(({ name, value }) => [name, value])) });
  }
  return variants;
}

function combinations(lists: readonly Argument[][]): Argument[][] {
  const names = lists.map(([{ name }]) => name);
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice) throw new CommandError(`\`--variants\` names \`${twice}\` twice`, 'list all its values in one');
  const count = lists.reduce((product, { length }) => product * length, 1);
  if (count > MAX_BUILDS)
    throw new CommandError(`\`--variants\` asks for ${count} builds, and ${MAX_BUILDS} is the most`);
  return lists.reduce<Argument[][]>((all, list) => all.flatMap((some) => list.map((one) => [...some, one])), [[]]);
}

function readValues(text: string): Argument[] {
  const [, name, list] = /^\s*([A-Za-z_]\w*)\s*=(.+)$/.exec(text) ?? [];
  if (!name)
    throw new CommandError(
      `\`--variants\` needs a name and values, not \`${text}\``,
      'write `--variants width=8,16,32`',
    );
  return list.split(',').map((item) => ({ name, source: item.trim(), value: valueOf(item.trim()) }));
}

function valueOf(source: string): Setting[string] {
  if (source === 'true' || source === 'false') return source === 'true';
  if (/^(:[A-Za-z_]\w*|"[\w .-]+")$/.test(source)) return source.replace(/[:"]/g, '');
  const [, sign, digits] = /^(-?)(\d[\d_]*|0x[\da-fA-F_]+|0b[01_]+|0o[0-7_]+)$/.exec(source) ?? [];
  if (digits) return Number(digits.replaceAll('_', '')) * (sign ? -1 : 1);
  const hint =
    'write an integer, `true`, `false`, a `:symbol` or a "text"; each parameter has a `--variants` of its own';
  throw new CommandError(`\`${source}\` cannot be a value of \`--variants\``, hint);
}
