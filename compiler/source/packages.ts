import { join } from 'node:path';
import type { FileReader } from './files.js';

/** `package/file` or `@scope/package/file`. */
const PACKAGE_FILE = /^((?:@[\w-][\w.-]*\/)?[\w-][\w.-]*)\/(.+)$/;

/** The package that a required name would be in, and where its file would be if that is installed. */
export function packageFile(
  files: FileReader | undefined,
  name: string,
  from: string,
): { packageName?: string; folder?: string; path?: string } {
  const [, packageName, file] = PACKAGE_FILE.exec(name) ?? [];
  const folder = packageName && files?.findPackage?.(packageName, from);
  return folder ? { packageName, folder, path: join(folder, file) } : { packageName };
}
