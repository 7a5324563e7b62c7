import type { Annotation } from '../../ir/design.js';
import type { Context } from '../context.js';
import { checkOwner } from '../hardware/places.js';
import { refuseValue } from '../values/coerce.js';
import { toAnnotations } from '../values/data.js';
import { is } from '../values/value.js';
import type { Value } from '../values/value.js';
import type { Call } from './call.js';

/** `annotate target, key: value`. A key that is given again replaces its value. */
export function annotate(context: Context, call: Call): void {
  call.check(1, 1, 'any');
  const added = toAnnotations(context, call.keywords, call.span);
  if (!added.length) context.fail(call.span, 'argument', '`annotate` needs a `key: value`');
  for (const annotations of annotationLists(context, call.get(0), call)) {
    for (const annotation of added) {
      const earlier = annotations.findIndex(({ key }) => key === annotation.key);
      annotations[earlier < 0 ? annotations.length : earlier] = annotation;
    }
  }
}

function annotationLists(context: Context, target: Value, call: Call): Annotation[][] {
  if (is(target, 'self')) return [target.builder.annotations];
  if (is(target, 'instance')) {
    checkOwner(context, target.draft.parent);
    return [target.draft.annotations];
  }
  const net = is(target, 'memory')
    ? target.net
    : is(target, 'scalar') && target.place && 'net' in target.place
      ? target.place.net
      : undefined;
  if (net?.naming) {
    checkOwner(context, net.owner);
    net.isRead ||= call.get('keep') === true;
    return [(net.annotations ??= [])];
  }
  if (is(target, 'aggregate') || is(target, 'list'))
    return target.items.flatMap((part) => annotationLists(context, part, call));
  return refuseValue(
    context,
    target,
    call.spanOf(0),
    'a named signal, an instance or `self`',
    is(target, 'scalar') ? 'give it a name with `=` first' : undefined,
  );
}
