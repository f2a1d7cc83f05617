import { existsSync, readdirSync, realpathSync, type Dirent } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { isFolder } from '../base/files';

const maxEntries = 100_000;
const maxClimb = 4;

/** The nearest folder around a file that 4diac marks as a project, or else the file's own. */
function projectOf(file: string): string {
  let folder = resolve(dirname(file));
  for (let level = 0; level <= maxClimb; level++, folder = dirname(folder)) {
    if (['.project', 'MANIFEST.MF'].some((mark) => existsSync(join(folder, mark)))) return folder;
  }
  return dirname(file);
}

function entriesOf(folder: string, seen: Set<string>): Dirent[] {
  try {
    const isNew = seen.size < seen.add(realpathSync(folder)).size;
    return isNew ? readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1)) : [];
  } catch {
    return [];
  }
}

/** The type files of a file's project and of the libraries that the IDE keeps beside it, nearest first. */
export function projectFiles(file: string): string[] {
  const project = projectOf(file);
  const folders = [project, join(project, '..', '.lib')];
  const seen = new Set<string>();
  const files: string[] = [];
  let count = 0;
  for (const folder of folders) {
    for (const entry of count < maxEntries ? entriesOf(folder, seen) : []) {
      const path = join(folder, entry.name);
      count++;
      if (/\.(fbt|sub|adp|dtp|gcf|fct)$/i.test(entry.name)) files.push(path);
      else if (/^(node_modules|\.(?!lib$).*)$/.test(entry.name)) continue;
      else if (entry.isDirectory() || (entry.isSymbolicLink() && isFolder(path))) folders.push(path);
    }
  }
  return files;
}
