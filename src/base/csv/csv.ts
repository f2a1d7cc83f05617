import { formatValue, type Value } from '../value';

/** A spreadsheet runs a cell that starts like a formula. An apostrophe in front keeps it text. */
function textCell(text: string): string {
  const inert = /^(?!-\d+$)[=+\-@\t\r']/.test(text) ? `'${text}` : text;
  return /[",;\r\n]|^\s|\s$/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

export function csvCell(value: Value | undefined): string {
  if (value === undefined) return '';
  const isText = typeof value === 'string' || (Array.isArray(value) && typeof value[0] === 'string');
  return isText ? textCell(formatValue(value)) : formatValue(value);
}

export function csvRow(cells: readonly (Value | undefined)[]): string {
  return `${cells.map(csvCell).join(',')}\n`;
}

/** Undoes the apostrophe that `csvCell` puts before a text. */
export function cellText(cell: string): string {
  return /^'[=+\-@\t\r']/.test(cell) ? cell.slice(1) : cell;
}
