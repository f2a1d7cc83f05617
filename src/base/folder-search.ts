import { readdirSync, realpathSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { isFolder } from './files';
import { addNew } from './sets';

const maxEntries = 100_000;

function entriesOf(folder: string, seen: Set<string>): Dirent[] {
  try {
    const isNew = addNew(seen, realpathSync(folder));
    return isNew ? readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1)) : [];
  } catch {
    return [];
  }
}

/** The wanted files under some folders, nearest first. It leaves out `node_modules`, and hidden folders but `.lib`. */
export function filesUnder(roots: readonly string[], isWanted: (name: string) => boolean): string[] {
  const folders = [...roots];
  const seen = new Set<string>();
  const files: string[] = [];
  let count = 0;
  for (const folder of folders) {
    for (const entry of count < maxEntries ? entriesOf(folder, seen) : []) {
      const path = join(folder, entry.name);
      count++;
      if (isWanted(entry.name)) files.push(path);
      else if (/^(node_modules|\.(?!lib$).*)$/.test(entry.name)) continue;
      else if (entry.isDirectory() || (entry.isSymbolicLink() && isFolder(path))) folders.push(path);
    }
  }
  return files;
}
