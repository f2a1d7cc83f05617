import { cellText } from '../base/csv';
import type { Diagnostic } from '../base/diagnostic';
import { MiB, readInput } from '../base/files';
import { nearest } from '../base/nearest';
import type { SheetRow } from '../base/spreadsheet';
import { TimeTable } from '../base/time-table';
import type { Value } from '../base/value';
import { canReceive, type Variable } from '../fmi/description';
import { valueFor } from '../mapping/start-values';
import type { VariableIndex } from '../mapping/variable-index';
import type { InputRows } from '../simulation/input-table';

/** As spreadsheets in the usual languages write them. */
const truths = { true: /^(wahr|vrai|verdadero|vero|waar|yes|on)$/i, false: /^(falsch|faux|falso|onwaar|no|off)$/i };

function cellValue(variable: Variable, cell: string, row: SheetRow, sheet: TimeTable, index: VariableIndex): Value {
  const refuse = (message: string): never => sheet.refuse(row, message);
  const { storage, name, dimensions } = variable;
  let text = cell;
  if (storage === 'String') {
    if (sheet.isCodePage && /[^\0-\x7f]/.test(cell))
      refuse(`The text for '${name}' is not in UTF-8. Save the file as "CSV UTF-8".`);
    text = cellText(cell);
  } else if (cell === '' && storage !== 'Binary' && index.lengthOf(variable) !== 0) {
    refuse(`The cell for '${name}' is empty. Give every input a value in every row.`);
  } else if (storage === 'Boolean' || storage === 'Clock') {
    text = truths.true.test(cell) ? '1' : truths.false.test(cell) ? '0' : cell.replace(/[.,]0+$/, '');
  } else if (storage !== 'Binary') {
    text = (dimensions.length > 0 ? cell.split(/\s+/) : [cell]).map((part) => sheet.plainNumber(part, row)).join(' ');
  }
  const parsed = valueFor(variable, text, index);
  if (typeof parsed === 'string') return refuse(parsed);
  return [parsed.value].flat().some(Number.isNaN) ? refuse(`The value for '${name}' is NaN.`) : parsed.value;
}

/** A column's variable. Another letter case will do where only one variable fits. */
function findColumn(name: string, index: VariableIndex): Variable | undefined {
  const exact = index.find(name);
  if (exact) return exact;
  const folded = name.normalize().toLowerCase();
  const fitting = index.fmu.description.variables.filter(
    (variable) => variable.name.normalize().toLowerCase() === folded,
  );
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** Reads a table whose columns are `time` and a model's inputs. */
export function readInputCsv(file: string, index: VariableIndex, warnings: Diagnostic[]): InputRows {
  const sheet = new TimeTable(readInput(file, 256 * MiB), file);
  const { header, timeColumn } = sheet;
  const inputNames = index.fmu.description.variables.filter(canReceive).map(({ name }) => name);
  const columns = new Map<Variable, number>();
  for (const [column, cell] of header.cells.entries()) {
    if (column === timeColumn || cell === '') continue;
    const name = cellText(cell);
    const variable = findColumn(name, index);
    // A near miss is a typing error, whose values must not go unused.
    if (
      !variable &&
      (nearest(name, inputNames) !== undefined ||
        !header.cells.some((other, i) => i !== timeColumn && findColumn(other, index)))
    )
      sheet.refuse(header, index.unknown(name));
    if (variable && columns.has(variable)) sheet.refuse(header, `There are two columns for '${name}'. Remove one.`);
    if (variable && canReceive(variable)) columns.set(variable, column);
    else
      warnings.push({
        ...sheet.place(header),
        severity: 'warning',
        message: `The column '${name}' is not used: it is no input and no tunable parameter.`,
      });
  }
  const times = sheet.times();
  const rows = sheet.rows.map((row) =>
    Array.from(columns, ([variable, column]) => cellValue(variable, row.cells[column] ?? '', row, sheet, index)),
  );
  return { variables: [...columns.keys()], times, rows };
}
