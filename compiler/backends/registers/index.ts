// Describes the register blocks of a design to those who write its software: a C header and a Markdown table.
import type { Design } from '../../ir/design.js';
import { topOf } from '../../ir/module.js';
import { DesignError, errorAt } from '../../source/diagnostic.js';
import { banner } from '../hdl/comments.js';
import { withPrefix } from '../hdl/style.js';
import type { Style } from '../hdl/style.js';
import type { OutputFile } from '../output.js';
import { blocksOf } from './blocks.js';
import { headerLines } from './header.js';
import { tableLines } from './table.js';

export function emitRegisterMap(original: Design, { prefix }: Style): OutputFile[] {
  const design = withPrefix(original, prefix);
  const blocks = blocksOf(design);
  const top = topOf(design);
  if (blocks.length === 0) {
    const hint =
      'a map comes from `Axi4LiteRegisters`, `ApbRegisters` or `WishboneRegisters` of `std/bus`, in a `.hdl` file';
    throw new DesignError(errorAt(top.at, 'unsupported', `\`${original.top}\` has no register block`, { hint }));
  }
  const stem = `${design.top}_regs`;
  return [
    { path: `${stem}.h`, text: [`/* ${banner(top)} */`, ...headerLines(blocks, stem), ''].join('\n') },
    { path: `${stem}.md`, text: [`<!-- ${banner(top)} -->`, '', ...tableLines(blocks), ''].join('\n') },
  ];
}
