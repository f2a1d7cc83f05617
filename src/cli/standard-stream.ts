import { closeSync, fstatSync, writeFileSync } from 'node:fs';
import { isatty } from 'node:tty';
import { codeOf } from '../base/failure';

/** Windows may not tell of a file that is open only for appending. Node's stream then writes it. */
function isFile(handle: number): boolean {
  try {
    return fstatSync(handle).isFile();
  } catch {
    return false;
  }
}

/** Standard output or standard error, which remembers whether all that it was given arrived. */
export class StandardStream {
  /** Why some text is lost. A reader such as `head` that leaves early, or a terminal that closes, is no such cause. */
  fault: unknown;
  private readonly end = new AbortController();
  /** Aborts once nothing more can be written. */
  readonly ended = this.end.signal;
  private readonly isTerminal: boolean;
  private readonly isFile: boolean;

  constructor(private readonly stream: NodeJS.WriteStream & { fd: number }) {
    this.isTerminal = isatty(stream.fd);
    this.isFile = isFile(stream.fd);
    stream.on('error', (error) => this.fail(error));
  }

  write(text: string | Uint8Array): void {
    if (this.ended.aborted) return;
    // Node's own stream takes a file's short write, as on a disk that fills, for a whole one.
    if (this.isFile) this.attempt(() => writeFileSync(this.stream.fd, text));
    else this.stream.write(text);
  }

  /** A file on a network may tell only now that it was not written. */
  close(): void {
    if (this.isFile && !this.ended.aborted) this.attempt(() => closeSync(this.stream.fd));
    this.end.abort();
  }

  private attempt(action: () => void): void {
    try {
      action();
    } catch (error) {
      this.fail(error);
    }
  }

  private fail(error: unknown): void {
    const code = codeOf(error);
    const hasReaderLeft = code === 'EPIPE' || code === 'ECONNRESET' || (code === 'EIO' && this.isTerminal);
    if (!hasReaderLeft && !this.ended.aborted) this.fault = error;
    this.end.abort();
  }
}
