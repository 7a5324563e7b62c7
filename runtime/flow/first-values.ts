// State with no power-on value starts at zero, in hdlc's simulator and on a chip. To Yosys it may start anywhere, so a
// flag that is only ever set becomes a constant one. Yosys's own commands give the zeros, and so reach imported Verilog too.
import type { Design } from '../../compiler/ir/design.js';
import type { Chip } from './families.js';

/** All the block RAM of an UltraPlus. A larger memory needs its single-port RAM, which takes no contents. */
const BLOCK_RAM_BITS = 30 * 4096;

/** For a design that has been read, and flattened if it is to be. */
export function zeroStartScript(design: Design, { family, device = 'u' }: Chip): string[] {
  const sizes = design.modules
    .flatMap(({ memories }) => memories)
    .flatMap(({ width, depth, init }) => (init ? [] : width * depth))
    .filter((bits) => bits <= BLOCK_RAM_BITS);
  // Elsewhere a flip-flop may have to start at its reset value, and a zero would cost logic.
  const withReset = family === 'ice40' ? '' : ' t:$sdff* %d t:$adff* %d';
  // A first value may keep a product's register out of an iCE40's DSP.
  const products = family === 'ice40' && device.startsWith('u') ? ' t:$mul %co1:+[Y] %a %co1:+[D] %d' : '';
  return [
    '# State starts at zero. A register joins its block RAM first, since one with a first value cannot.',
    'opt -keepdc',
    'memory_collect',
    ...[...new Set(sizes)].map((bits) => `setparam -set INIT ${bits}'b0 t:$mem_v2 r:INIT=${bits}'bx %i`),
    'opt_mem',
    'opt -keepdc',
    'memory_dff',
    'opt_clean',
    `zinit -all t:$*dff* a:init %ci1:+[Q] %d${withReset}${products}`,
  ];
}
