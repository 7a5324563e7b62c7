// The little of Node that the compiler and the simulator use, for a browser.
import { sha256 } from '@noble/hashes/sha2';
import { Buffer } from 'buffer';

export { Buffer };

/** A seed must give the same `random` values as in the command. */
export function createHash(_algorithm: 'sha256'): { update(text: string): { digest(): Buffer } } {
  return { update: (text) => ({ digest: () => Buffer.from(sha256(text)) }) };
}

/** The page stops a worker by ending it, so a run need not make way for messages. */
export async function setImmediate(): Promise<void> {}

/** The simulator calls this before it runs any `js` body, so none could run even if `refuseHostCode` missed it. */
export function createRequire(): never {
  throw new Error('the playground runs no JavaScript of a design');
}
