/** The warning for a signal that nothing reads. */

import { getOrAdd } from '../../source/maps.js';
import type { Span } from '../../source/span.js';
import { directionOf } from './nets.js';
import type { Net } from './nets.js';
import type { Site } from './site.js';

/** A signal counts as read if any part of it is, in any elaboration of its module. */
export function warnOfUnread(site: Site): void {
  for (const [span, { what, nets, hint }] of site.shouldBeRead) {
    if (!nets.length || nets.some((net) => net.isRead || net.owner.failed)) continue;
    const name = site.reporter.excerpt(span);
    if (/^"?_/.test(name)) continue;
    site.reporter.warn(span, 'unused', `the ${what} \`${name}\` is never read`, {
      hint:
        hint ?? domainHint(name, nets) ?? 'remove it, start its name with `_`, or end the line with `# allow: unused`',
    });
  }
}

const RESET_NAME = /(^|_)(a|s|n|hw|sw|sys)?(reset|rst)(n|b)?(_|\d*$)/i;
const LOW_NAME = /(^|_)n_?(reset|rst)|(reset|rst)_?(n|b|l|ni)(_|$)|_n$/i;
const CLOCK_NAME = /(^|_)a?(clock|clk)(_i|_in)?$/i;

/** An input does not become the clock or the reset through its name. */
function domainHint(name: string, [net, ...others]: readonly Net[]): string | undefined {
  if (directionOf(net) !== 'input' || [net, ...others].some(({ width }) => width !== 1)) return undefined;
  if (name === 'clk' || name === 'rst') return undefined;
  const isClock = net.type.kind === 'clockType';
  if (isClock || CLOCK_NAME.test(name))
    return `registers run on \`clk\` unless told otherwise: ${isClock ? '' : 'make this a `Clock`, and '}write \`domain(clock: ${name})\` before them`;
  if (!RESET_NAME.test(name)) return undefined;
  const level = LOW_NAME.test(name) ? ', active: :low' : '';
  return `registers are reset by \`rst\` unless told otherwise: write \`domain(reset: ${name}${level})\` before them`;
}

export function expectRead(site: Site, span: Span, what: string, nets: readonly Net[]): void {
  const expected = getOrAdd(site.shouldBeRead, span, () => ({ what, nets: [] }));
  for (const net of nets) expected.nets.push(net);
}
