import type { Annotation } from '../../ir/design.js';
import type { Call } from '../builtins/call.js';
import type { Net } from '../hardware/nets.js';
import { checkOwner } from '../hardware/places.js';
import type { Site } from '../hardware/site.js';
import { toAnnotations } from '../values/data.js';
import { refuseValue } from '../values/refusals.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import { annotatePanel } from './panel-parts.js';

/** `annotate target, key: value`. A key that is given again replaces its value. */
export function annotate(call: Call): void {
  if (call.has(1)) return annotatePanel(call);
  const { site } = call;
  call.check(1, 1, 'any');
  const added = toAnnotations(site.budget, call.keywords, call.span);
  if (!added.length) site.reporter.fail(call.span, 'argument', '`annotate` needs a `key: value`');
  for (const annotations of annotationLists(site, call.get(0), call)) {
    for (const annotation of added) {
      const earlier = annotations.findIndex(({ key }) => key === annotation.key);
      annotations[earlier < 0 ? annotations.length : earlier] = annotation;
    }
  }
}

function annotationLists(site: Site, target: Value, call: Call): Annotation[][] {
  if (is(target, 'self')) return [target.builder.annotations];
  if (is(target, 'instance')) {
    checkOwner(site, target.draft.parent);
    return [target.draft.annotations];
  }
  const net = netOf(target);
  if (net?.naming) {
    checkOwner(site, net.owner);
    net.isRead ||= call.get('keep') === true;
    net.annotations ??= [];
    return [net.annotations];
  }
  if (is(target, 'aggregate') || is(target, 'list'))
    return target.items.flatMap((part) => annotationLists(site, part, call));
  const hint = is(target, 'scalar') ? 'give it a name with `=` first' : undefined;
  return refuseValue(site.reporter, target, call.spanOf(0), 'a named signal, an instance or `self`', hint);
}

function netOf(target: Value): Net | undefined {
  if (is(target, 'memory')) return target.net;
  return is(target, 'scalar') && target.place && 'net' in target.place ? target.place.net : undefined;
}
