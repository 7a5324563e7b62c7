export const MEASURES = ['lines', 'statements', 'branches', 'toggles', 'states', 'covers'] as const;
export type Measure = (typeof MEASURES)[number];
