// What differs between families of FPGA: Yosys's script, and what its cells are called.

export const CELL_KINDS = ['luts', 'flipFlops', 'carries', 'blockRams', 'dsps'] as const;
export type CellKind = (typeof CELL_KINDS)[number];

export interface Family {
  /** A block of logic is counted without the buffers of its pins. */
  readonly command: string;
  /** The option of `command` for each way of building. */
  readonly flattened: string;
  readonly separate: string;
  readonly cells: Readonly<Record<CellKind, RegExp>>;
  /** Memory that is made of LUTs. */
  readonly lutRams?: RegExp;
}

export const FAMILIES = {
  ice40: {
    command: 'synth_ice40',
    flattened: '',
    separate: '-noflatten',
    cells: {
      luts: /^SB_LUT4$/,
      flipFlops: /^SB_DFF/,
      carries: /^SB_CARRY$/,
      blockRams: /^SB_(RAM40|SPRAM)/,
      dsps: /^SB_MAC16$/,
    },
  },
  ecp5: {
    command: 'synth_ecp5',
    flattened: '',
    separate: '-noflatten',
    cells: {
      luts: /^LUT4$/,
      flipFlops: /^TRELLIS_FF$/,
      carries: /^CCU2C$/,
      blockRams: /^P?DPW?16KD$/,
      dsps: /^MULT\d+X\d+/,
    },
    lutRams: /^TRELLIS_DPR16X4$/,
  },
  xilinx: {
    command: 'synth_xilinx -noiopad -noclkbuf',
    flattened: '-flatten',
    separate: '',
    cells: {
      luts: /^(LUT\d(_2)?|INV)$/,
      flipFlops: /^FD[CPRS]+E(_1)?$/,
      carries: /^CARRY\d$/,
      blockRams: /^RAMB\d/,
      dsps: /^DSP48/,
    },
    lutRams: /^RAM\d/,
  },
  gowin: {
    command: 'synth_gowin -noiopads',
    flattened: '',
    separate: '-noflatten',
    cells: {
      luts: /^LUT\d$/,
      flipFlops: /^DFF/,
      carries: /^ALU$/,
      blockRams: /^((SP|DP|SDP)(X9)?B?|pROM(X9)?)$/,
      dsps: /^MULT/,
    },
    lutRams: /^RAM16S/,
  },
} satisfies Record<string, Family>;

export type FamilyName = keyof typeof FAMILIES;
export const FAMILY_NAMES = Object.keys(FAMILIES) as FamilyName[];

/** What to synthesise for. */
export interface Chip {
  readonly family: FamilyName;
  /** As nextpnr names it. */
  readonly device?: string;
}

/** Of the iCE40s, only the Ultra and UltraPlus have DSPs, and only the UltraPlus has single-port RAM. */
function ice40Options(device: string | undefined): string {
  if (device === undefined) return '-dsp';
  if (device.startsWith('up')) return '-device u -dsp -spram';
  return device.startsWith('u') ? '-device u -dsp' : `-device ${device.slice(0, 2)}`;
}

export function synthesisCommand({ family, device }: Chip, top: string, way: 'flattened' | 'separate'): string {
  const options = family === 'ice40' ? ice40Options(device) : '';
  return [FAMILIES[family].command, options, FAMILIES[family][way], `-top ${top}`].filter(Boolean).join(' ');
}
