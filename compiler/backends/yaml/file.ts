import type { Design } from '../../ir/design.js';
import { hasLatch } from '../../ir/process.js';
import { designFields } from '../../ir/schema.js';
import { between, oneOf, record } from '../../ir/shapes.js';

export const FORMAT = 'hdlc-ir';
/** The newest. Version 2 added latches, and clocks that models make. */
export const VERSION = 2;

/** The oldest version that can hold a design, so that as many readers as possible open it. */
export function versionFor(design: Design): number {
  const makesClock = design.modules.some(({ external }) => external?.clock);
  return hasLatch(design) || makesClock ? 2 : 1;
}

export const designFile = record<Design & { readonly format: typeof FORMAT; readonly version: number }>(
  { format: oneOf(FORMAT), version: between(1, VERSION), ...designFields },
  'block',
);
