/** Changing lists and records at compile time. */

import type { Span } from '../../source/span.js';
import type { Context } from '../context.js';
import type { Site } from '../hardware/site.js';
import type { Reporter } from '../reporting/reporter.js';
import { asName } from '../values/refusals.js';
import { knownInteger } from '../values/scalars.js';
import type { Value } from '../values/value.js';
import { detach, originalOf } from '../values/views.js';
import type { Container } from '../values/views.js';

export function checkChange(site: Site, container: Container): void {
  site.effects++;
  if (container.kind === 'list' && container.items.length >= site.budget.limits.listSize)
    site.budget.checkSize(container.items.length + 1);
  if (site.region <= container.region) {
    if (site.region > originalOf(container).region) changeCopy(site.reporter, container);
    const original = originalOf(container);
    original.changes = (original.changes ?? 0) + 1;
    return;
  }
  const message = `this ${container.kind} would change at compile time, whatever the signals around this line are`;
  site.reporter.failHere('rebind', message, {
    hint: site.program
      ? 'keep values that change while the design runs in a `var` or a `mem`'
      : 'change it outside the condition, or drive a `wire` of a `Vec` type',
  });
}

/** The original cannot change under this condition, so the name that kept its signals' values parts from it. */
function changeCopy(reporter: Reporter, view: Container): void {
  reporter.warnHere('ambiguous', `this changes a copy, since the ${view.kind} itself cannot change here`, {
    hint: 'write `.dup` where it is given this name',
  });
  detach(view);
}

export function recordKey(context: Context, key: Value, span: Span): string | bigint {
  if (typeof key === 'string') context.respelled.add(key);
  return knownInteger(key) ?? asName(context.reporter, key, span);
}
