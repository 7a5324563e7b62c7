import { statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

/**
 * Loads a user's JavaScript module, afresh if the file has changed. The build keeps this file out of the command's
 * bundle, because code that is run from V8's code cache cannot use `import()`.
 */
export function importFile(path: string): Promise<Record<string, unknown>> {
  return import(`${pathToFileURL(path).href}?changed=${statSync(path).mtimeMs}`);
}
