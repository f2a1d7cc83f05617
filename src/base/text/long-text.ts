import { isUtf8 } from 'node:buffer';
import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { BadInput, causeOf } from '../failure';
import { readInput } from '../files';
import { decodeText, unicodeForm, withLineFeeds } from './text';

/** A text that may be too long to hold, and is then read anew for each pass. */
export interface LongText {
  /** The file is in some code page, so only its ASCII is certain. */
  isCodePage: boolean;
  /** Each piece but the last ends with a line's end, which is LF. */
  pieces(): Iterable<string>;
}

const pieceSize = 2 ** 16;
const lineFeed = 0x0a;
/** DOS tools end a file with this. */
const endMark = '\x1a';

/** The first `size` bytes of a file, which may grow meanwhile. Each piece holds until the next. */
function* bytePieces(file: string, size: number): Generator<Buffer> {
  let handle: number | undefined;
  try {
    handle = openSync(file, 'r');
    let buffer = Buffer.allocUnsafe(pieceSize);
    for (let offset = 0; offset < size;) {
      const length = Math.min(buffer.length, size - offset);
      if (readSync(handle, buffer, 0, length, offset) < length) throw new Error('it has changed meanwhile');
      const end = offset + length === size ? length : buffer.lastIndexOf(lineFeed) + 1;
      if (end > 0) yield buffer.subarray(0, end);
      else buffer = Buffer.allocUnsafe(2 * buffer.length);
      offset += end;
    }
  } catch (error) {
    throw new BadInput(`Cannot read this file: ${causeOf(error)}.`, { file });
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}

/** Undefined for a file that cannot be decoded piece by piece. */
function inPieces(file: string, size: number): LongText | undefined {
  const [form] = Array.from(bytePieces(file, 3), unicodeForm);
  if (form && form !== 'utf-8') return undefined;
  let isCodePage = false;
  for (const bytes of bytePieces(file, size)) {
    isCodePage ||= !isUtf8(bytes);
    if (bytes.includes(endMark) || (form && isCodePage)) return undefined;
  }
  return {
    isCodePage,
    *pieces() {
      const western = isCodePage && new TextDecoder('windows-1252');
      let markLength = form ? 3 : 0;
      for (const bytes of bytePieces(file, size)) {
        yield withLineFeeds(western ? western.decode(bytes, { stream: true }) : bytes.toString('utf8', markLength));
        markLength = 0;
      }
    },
  };
}

function inOnePiece(bytes: Uint8Array, file: string): LongText {
  const holding = (text: string, isCodePage: boolean): LongText => {
    const pieces = [text.replace(new RegExp(`${endMark}\\s*$`), '')];
    return { isCodePage, pieces: () => pieces };
  };
  try {
    return holding(decodeText(bytes, file), false);
  } catch {
    return holding(decodeText(bytes, file, 'windows-1252'), true);
  }
}

/** 0 for a pipe, and for a file that `readInput` will say more about. */
function sizeOf(file: string): number {
  try {
    const stats = statSync(file);
    return stats.isFile() ? stats.size : 0;
  } catch {
    return 0;
  }
}

/** A file of at most `limit` bytes, in Unicode or else in windows-1252. `check` may refuse it by its first bytes. */
export function openText(file: string, limit: number, check: (start: Uint8Array) => void): LongText {
  const size = sizeOf(file);
  if (size > pieceSize && size <= limit) {
    for (const start of bytePieces(file, 3)) check(start);
    const text = inPieces(file, size);
    if (text) return text;
  }
  const bytes = readInput(file, limit);
  check(bytes);
  return inOnePiece(bytes, file);
}
