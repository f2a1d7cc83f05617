import { join } from 'node:path';
import { MiB } from '../../base/files';

/*
 * The journal carries records from the engine to its supervisor through files in the scratch folder. Appending takes a
 * few microseconds, wakes no other process, and is not lost if the FMU then crashes or hangs. Each entry is its
 * length and a list of tagged values: a notice as JSON; an answer or a debugger's news as V8 serialises it; an event's
 * fields followed by the variables' values; true, a time and the values of an offline simulation; or false, with a width
 * for its double, and whole rows of that many bare doubles.
 */
export const pageSize = 8 * MiB;
export const pageFile = (folder: string, page: number): string => join(folder, `journal-${page}`);

export const tag = { number: 0, false: 1, true: 2, string: 3, bigint: 4, bytes: 5, array: 6 } as const;

/** Each value starts with its tag and a double: the number itself, or a length. */
export const headSize = 9;

export const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
