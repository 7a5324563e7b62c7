import type { Design } from '../../ir/design.js';
import { design as designShape, designFields } from '../../ir/schema.js';
import { between, oneOf, record } from '../../ir/shapes.js';
import { fitsVersion1 } from './version-1.js';

export const FORMAT = 'hdlc-ir';
/** The newest. */
export const VERSION = 2;

/** The oldest version that can hold a design, so that as many readers as possible open it. */
export function versionFor(design: Design): number {
  return fitsVersion1(designShape, design) ? 1 : VERSION;
}

export const designFile = record<Design & { readonly format: typeof FORMAT; readonly version: number }>(
  { format: oneOf(FORMAT), version: between(1, VERSION), ...designFields },
  'block',
);
