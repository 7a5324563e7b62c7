// What `annotate x, :kind` wires to the ports of a module on its panel. The parts travel in an annotation of the module,
// so no pass treats their ports differently, and `prune` removes it before any output is written.
import type { Annotation, Module } from './design.js';

/** Its value is a list with the JSON of each part. */
export const PANEL_PARTS = 'hdlc panel';

/** One bit of a port. The port is spelled as in the source: `uart.tx`. */
export interface PortBit {
  readonly port: string;
  readonly bit: number;
}

/** A list of bits has the lowest first. */
export type PanelPart<Bit = PortBit> = ButtonPart<Bit> | DigitsPart<Bit> | TerminalPart<Bit> | ScreenPart<Bit>;

export interface ButtonPart<Bit = PortBit> {
  readonly kind: 'button';
  readonly input: Bit;
  readonly isActiveLow: boolean;
}

export interface DigitsPart<Bit = PortBit> {
  readonly kind: 'seven_segment';
  /** From the right. Each has the segments a to g, and perhaps the point. */
  readonly digits: readonly { readonly segments: readonly Bit[]; readonly select?: Bit }[];
  readonly isActiveLow: boolean;
  readonly isSelectActiveLow: boolean;
}

export interface TerminalPart<Bit = PortBit> {
  readonly kind: 'terminal';
  readonly tx: Bit;
  readonly rx?: Bit;
  /** It has either this, which counts cycles of `clock` or else of the main clock, or a `baud`. */
  readonly clocksPerBit?: number;
  readonly clock?: Bit;
  readonly baud?: number;
  readonly echo: boolean;
  /** What the Enter key sends. */
  readonly enter: string;
}

export interface ScreenPart<Bit = PortBit> {
  readonly kind: 'vga';
  /** Red, green and blue. */
  readonly channels: readonly (readonly Bit[])[];
  readonly hsync: Bit;
  readonly vsync: Bit;
  readonly line: ScanTiming;
  readonly frame: ScanTiming;
}

/** The pixels of a line, or the lines of a frame. */
export type ScanTiming = Readonly<Record<'visible' | 'front' | 'sync' | 'back', number>>;

/** `place` may add to each bit what its caller needs. */
export function panelPartsOf<Bit = PortBit>(
  { annotations }: Pick<Module, 'annotations'>,
  place?: (bit: PortBit) => Bit,
): PanelPart<Bit>[] {
  const texts = annotations?.find(({ key }) => key === PANEL_PARTS)?.value;
  const revive = (_: string, value: Partial<PortBit>): unknown =>
    place && value.port ? place(value as PortBit) : value;
  return Array.isArray(texts) ? texts.map((text) => JSON.parse(text, revive) as PanelPart<Bit>) : [];
}

/** Adds a part to a module's annotations. */
export function addPanelPart(annotations: Annotation[], part: PanelPart): void {
  const position = annotations.findIndex(({ key }) => key === PANEL_PARTS);
  const earlier = annotations[position]?.value;
  const value = [...(Array.isArray(earlier) ? earlier : []), JSON.stringify(part)];
  annotations[position < 0 ? annotations.length : position] = { key: PANEL_PARTS, value };
}

/** The bit of an input that the part drives. */
export function drivenBy<Bit>(part: PanelPart<Bit>): Bit | undefined {
  if (part.kind === 'button') return part.input;
  return part.kind === 'terminal' ? part.rx : undefined;
}

/** The bits that the part shows or drives. */
export function wiredTo<Bit>(part: PanelPart<Bit>): Bit[] {
  switch (part.kind) {
    case 'button':
      return [part.input];
    case 'seven_segment':
      return part.digits.flatMap(({ segments, select }) => (select ? [...segments, select] : segments));
    case 'terminal':
      return part.rx ? [part.tx, part.rx] : [part.tx];
    case 'vga':
      return [...part.channels.flat(), part.hsync, part.vsync];
  }
}
