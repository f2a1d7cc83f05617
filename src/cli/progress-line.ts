import { note } from './output';

const barWidth = 20;

export function progressBar(share: number): string {
  const filled = Math.round(barWidth * Math.min(1, Math.max(0, share)));
  return `[${'#'.repeat(filled)}${'-'.repeat(barWidth - filled)}]`;
}

/** One line on standard error that is drawn again and again. Away from a terminal it stays silent. */
export class ProgressLine {
  readonly isLive = process.stderr.isTTY;
  private isShown = false;

  show(text: string): void {
    if (!this.isLive) return;
    process.stderr.write(`\r${text.replace(/\p{Cc}/gu, ' ').slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) process.stderr.write('\r\x1b[K');
    this.isShown = false;
  }

  /** A line that stays. */
  note(text: string): void {
    this.clear();
    note(text);
  }
}
