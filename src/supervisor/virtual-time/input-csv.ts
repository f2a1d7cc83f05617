import { cellText } from '../../base/csv/csv';
import type { SheetRow } from '../../base/csv/spreadsheet';
import { TimeTable } from '../../base/csv/time-table';
import { wholeNumber } from '../../base/csv/whole-number';
import type { Diagnostic } from '../../base/diagnostic';
import { MiB } from '../../base/files';
import { nearest } from '../../base/text/nearest';
import type { Value } from '../../base/value';
import { canReceive, isIntegerType, type Variable } from '../../fmi/description/description';
import { valueFor } from '../../mapping/resolve/start-values';
import type { VariableIndex } from '../../mapping/resolve/variable-index';
import type { InputRows } from '../../simulation/input-table';
import { coverageWarning, type SimulatedTime } from './input-coverage';

/** One value as `--set` would take it. Many tools write booleans and integers as reals, such as 1.0e+00. */
function plainScalar({ storage, items }: Variable, text: string, row: SheetRow, sheet: TimeTable): string {
  if (items?.some(({ name }) => name === text)) return text;
  const isBoolean = storage === 'Boolean' || storage === 'Clock';
  const truth = isBoolean ? sheet.truth(text) : undefined;
  if (truth !== undefined) return String(truth);
  // No boolean is a thousand, so 1.000 and 1,000 are one.
  const number = isBoolean ? text.replace(',', '.') : sheet.plainNumber(text, row);
  const whole = isBoolean || isIntegerType(storage) ? wholeNumber(number) : undefined;
  if (!whole) return number;
  if (whole.isAbridged && storage.endsWith('Int64') && !Number.isSafeInteger(Number(whole.value)))
    sheet.refuse(row, `'${text}' may have lost its last digits. Write them all.`);
  return String(whole.value);
}

function cellValue(variable: Variable, column: number, row: SheetRow, sheet: TimeTable, index: VariableIndex): Value {
  const refuse = (message: string): never => sheet.refuse(row, message);
  const { storage, name, dimensions } = variable;
  const cell = row.cells[column] ?? '';
  const needsValue = index.lengthOf(variable) !== 0;
  if (column >= row.cells.length && needsValue)
    refuse(`The row ends before the cell for '${name}'. Give every input a value in every row.`);
  let text = cell;
  if (storage === 'String') {
    if (sheet.isCodePage && /[^\0-\x7f]/.test(cell))
      refuse(`The text for '${name}' is not in UTF-8. Save the file as "CSV UTF-8".`);
    text = cellText(cell);
  } else if (storage !== 'Binary') {
    if (cell === '' && needsValue) refuse(`The cell for '${name}' is empty. Give every input a value in every row.`);
    const parts = dimensions.length > 0 ? cell.split(/\s+/) : [cell];
    text = parts.map((part) => plainScalar(variable, part, row, sheet)).join(' ');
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

/** Reads a table whose columns are `time` and a model's inputs. Given the simulated time, it warns of rows that miss it. */
export function readInputCsv(
  file: string,
  index: VariableIndex,
  warnings: Diagnostic[],
  simulated?: SimulatedTime,
): InputRows {
  const sheet = new TimeTable(file, 256 * MiB);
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
  const sheetRows = [...sheet.rows()];
  if (sheetRows.length === 0) sheet.refuseEmpty();
  const times = sheetRows.map(sheet.timeReader());
  const rows = sheetRows.map((row) =>
    Array.from(columns, ([variable, column]) => cellValue(variable, column, row, sheet, index)),
  );
  const message = simulated && coverageWarning(times, simulated);
  // Only the first few warnings are shown.
  if (message) warnings.unshift({ file, severity: 'warning', message });
  return { variables: [...columns.keys()], times, rows };
}
