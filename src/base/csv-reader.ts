import { createReadStream } from 'node:fs';
import { parse } from 'csv-parse';
import { BadInput, causeOf, Failure } from './failure';

/**
 * Streams the rows of a CSV file that fmublock wrote, the header first. A last row that was cut off is left out.
 * `onRow` returns a complaint to refuse the file at that row.
 */
export async function readRows(file: string, onRow: (cells: string[]) => string | undefined): Promise<void> {
  const source = createReadStream(file);
  const parser = source.pipe(
    parse({ bom: true, relax_column_count: true, skip_empty_lines: true, skip_records_with_error: true }),
  );
  source.on('error', (error) => parser.destroy(error));
  let lastByte: number | undefined;
  source.on('data', (chunk) => (lastByte = (chunk as Buffer).at(-1)));

  let line = 0;
  const take = (cells: string[]): void => {
    const complaint = onRow(cells);
    const start = { line: ++line, column: 1 };
    if (complaint) throw new BadInput(complaint, { file, range: { start, end: start } });
  };
  try {
    let held: string[] | undefined;
    for await (const cells of parser as AsyncIterable<string[]>) {
      if (held) take(held);
      held = cells;
    }
    if (held && lastByte === 0x0a) take(held);
  } catch (error) {
    throw error instanceof Failure ? error : new BadInput(`Cannot read this file: ${causeOf(error)}.`, { file });
  } finally {
    source.destroy();
  }
}
