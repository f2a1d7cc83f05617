import type { Position, Range } from '../diagnostic';
import { BadInput } from '../failure';

/** The form of Unicode that the first bytes show, if any. */
export function unicodeForm(bytes: Uint8Array): string | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return undefined;
}

function tryDecode(bytes: Uint8Array, encoding: string): string | undefined {
  try {
    // Without `stream`, some versions of Node decode windows-1252 as ISO-8859-1 and lose the euro sign.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.encoding === 'utf-8'
      ? decoder.decode(bytes)
      : decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

export const withLineFeeds = (text: string): string => (text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text);

/**
 * The text of a file, with LF line ends. The bytes' own marks come first, then valid UTF-8, which a code page
 * is next to never by chance, then the encoding that the file declares. A code page is never guessed.
 */
export function decodeText(bytes: Uint8Array, file: string, declared?: string): string {
  const marked = unicodeForm(bytes);
  const codePage = !marked && declared && !/^utf/i.test(declared) ? declared : undefined;
  const text = tryDecode(bytes, marked ?? 'utf-8') ?? (codePage && tryDecode(bytes, codePage));
  if (text !== undefined) return withLineFeeds(text);

  const lossy = new TextDecoder(marked ?? 'utf-8').decode(bytes);
  const offset = Math.max(0, lossy.indexOf('\ufffd'));
  throw new BadInput(
    `This text is not valid ${(marked ?? codePage ?? 'utf-8').toUpperCase()}. Save the file as UTF-8.`,
    {
      file,
      range: new Lines(lossy).range(offset, offset + 1),
    },
  );
}

/** Turns offsets in a text into lines and columns. */
export class Lines {
  private starts: number[] | undefined;

  constructor(private readonly text: string) {}

  position(offset: number): Position {
    const starts = (this.starts ??= [0, ...Array.from(this.text.matchAll(/\n/g), ({ index }) => index + 1)]);
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - starts[low]! + 1 };
  }

  range(start: number, end: number): Range {
    return { start: this.position(start), end: this.position(end) };
  }
}
