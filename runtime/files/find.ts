import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/**
 * The files below a folder, in an order that is the same everywhere. Hidden entries,
 * `node_modules`, links to folders and those that `skip` picks are left out.
 */
export function listFiles(top: string, skip?: (folder: string) => boolean): string[] {
  const files: string[] = [];
  const search = (folder: string): void => {
    for (const entry of readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = join(folder, entry.name);
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      if (!entry.isDirectory()) {
        if (!isFolder(path)) files.push(path);
      } else if (!skip?.(path)) search(path);
    }
  };
  search(top);
  return files;
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}
