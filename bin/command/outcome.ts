import { errorAt } from '../../compiler/source/diagnostic.js';
import type { Diagnostic } from '../../compiler/source/diagnostic.js';
import type { Failure, PrintedLine } from '../../runtime/simulator/result.js';

export function bytesOf({ text, bytes }: PrintedLine): Uint8Array {
  return bytes ? Buffer.concat([bytes, Buffer.from('\n')]) : Buffer.from(`${text}\n`);
}

export function diagnosticOf(failure: Failure): Diagnostic {
  const { reason, message, values, instance = [], cycle, at } = failure;
  const where = instance.length > 0 ? ` of \`${instance.join('.')}\`` : '';
  const label = values.map(({ source, text }) => `${source} is ${text}`).join(', ');
  const code = ['limit', 'overflow', 'deadlock'].includes(reason)
    ? 'limit'
    : reason === 'host'
      ? 'raised'
      : 'assertion';
  return errorAt(at, code, `${message} (in cycle ${cycle}${where})`, { label });
}
