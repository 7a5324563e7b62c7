/** For `std/ports`: an instance's separate ports, such as `s_axi_awaddr`, seen as one bundle. */

import type { Call } from '../builtins/call.js';
import { methods, takes } from '../builtins/table.js';
import { connect, converted } from '../hardware/connect.js';
import { flowOf } from '../hardware/join.js';
import { scalarOf } from '../hardware/nets.js';
import { partOf, read } from '../hardware/places.js';
import { AlreadyReported } from '../reporting/reporter.js';
import { isScalarType } from '../values/types.js';
import type { ScalarType } from '../values/types.js';
import { is } from '../values/value.js';
import type { Scalar, Value } from '../values/value.js';

function portNames(call: Call): Value {
  const instance = call.get(0);
  if (!is(instance, 'instance')) return call.refuse(0, 'an instance', 'write `.new` to make one');
  if (instance.draft.child.failed) throw new AlreadyReported();
  return call.site.list([...instance.draft.child.ports.keys()]);
}

/** A field that the instance would read if it had the port. Whatever drives it goes nowhere. */
function looseEnd({ site, span }: Call, value: Scalar): Scalar {
  const { program } = site;
  if (program?.kind === 'test') {
    const first = read(site, value);
    const net = program.addVariable(value.type, { mutable: true });
    program.wiring.becomesSignal(net);
    return scalarOf(Object.assign(net, { init: first.op === 'const' ? first.value : 0n }));
  }
  const wire = scalarOf(site.module().addNet('wire', value.type, { guard: site.guard }));
  site.within({ program: undefined }, () => connect(site, wire, value, { span }));
  return wire;
}

/** `_bundle_of(T, prefix, defaults) { |field| port or nil }`. Each field is that very port, or else has its default. */
function bundleOf(call: Call): Value {
  const { site, reporter, span } = call;
  const [type, prefix, defaults] = [call.type(0), call.string(1), call.get(2)];
  if (type.kind !== 'bundleType' || !type.fields.every((field) => isScalarType(field.type)))
    return call.refuse(0, 'a bundle whose fields are numbers or enums');
  if (!is(defaults, 'record')) return call.refuse(2, 'a record');
  const fields = type.fields.map((field) => {
    const port = field.type.width ? call.context.callBlock(call.callback(), [field.name], span, false) : null;
    return { ...field, type: field.type as ScalarType, port: is(port, 'scalar') ? port : undefined };
  });
  const first = fields.find(({ port }) => port);
  if (!first?.port) return reporter.fail(span, 'unknown-name', `no port is called \`${prefix}\` and a field's name`);
  const drivesFlipped = (flowOf(first.port) === 'source') === first.flipped;

  const items = fields.map(({ name, type, flipped, fallback, port }): Scalar => {
    const isDriven = flipped === drivesFlipped;
    const quoted = `\`${prefix}${name}\``;
    if (port && port.type.width !== type.width)
      reporter.fail(span, 'type', `${quoted} has a width of ${port.type.width}, and its field of ${type.width}`);
    if (port && (flowOf(port) === 'source') !== isDriven)
      reporter.fail(span, 'direction', `${quoted} goes the wrong way beside \`${prefix}${first.name}\``);
    if (port) return partOf(site, port, 0, type);
    const given = type.width ? (defaults.entries.get(name) ?? fallback) : 0n;
    if (given === undefined)
      return reporter.fail(span, 'unknown-name', `there is no port ${quoted}, and its field has no default`);
    const value = converted(site, given, type, { span }) as Scalar;
    return isDriven ? value : looseEnd(call, value);
  });
  return { kind: 'aggregate', type, items, staysLive: true };
}

export const FLAT_PORT_FUNCTIONS = methods<unknown>({
  _port_names: takes(1, portNames),
  _bundle_of: takes(3, bundleOf),
});
