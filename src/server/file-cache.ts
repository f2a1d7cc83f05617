import { statSync } from 'node:fs';

/** Changes whenever one of the files does, or appears or goes. */
export function stampOf(files: readonly string[]): string {
  const stamp = (file: string): string => {
    try {
      const { mtimeMs, ctimeMs, size } = statSync(file);
      return [mtimeMs, ctimeMs, size].join();
    } catch {
      return '';
    }
  };
  return files.map(stamp).join(';');
}

const maxEntries = 16;

/** Keeps what was made from files for as long as those stay the same. */
export class FileCache<T> {
  private readonly entries = new Map<string, { value: T; files: string[]; stamp: string }>();

  /** `further` names the files that the value turned out to need. */
  get(files: string[], make: () => T, further: (value: T) => string[] = () => []): T {
    const key = files.join('\0');
    let entry = this.entries.get(key);
    this.entries.delete(key);
    if (!entry || entry.stamp !== stampOf(entry.files)) {
      const before = stampOf(files);
      const value = make();
      const more = further(value);
      entry = { value, files: [...files, ...more], stamp: more.length > 0 ? `${before};${stampOf(more)}` : before };
    }
    this.entries.set(key, entry);
    if (this.entries.size > maxEntries) this.entries.delete(this.entries.keys().next().value!);
    return entry.value;
  }

  clear(): void {
    this.entries.clear();
  }
}
