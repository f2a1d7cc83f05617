import { compareTables, counterpart } from './comparison';
import type { Report } from './report';
import { TableReader } from './table-reader';
import { Thinner } from './thinner';

/** The report with a reference over each signal that has one, and with the deviations from it. */
export async function withReference(report: Report, file: string): Promise<Report> {
  const reader = new TableReader();
  const reference = await reader.read(file);
  const comparison = compareTables(await reader.read(report.folder), reference);
  const signals = report.signals.map((signal) => {
    const name = comparison.signals.find((it) => it.name === signal.name)?.reference;
    const column = name === undefined ? undefined : counterpart(name, reference);
    const thinner = new Thinner('reference');
    column?.times.forEach((time, i) => thinner.add(time, column.values[i]!));
    return column ? { ...signal, reference: thinner.series } : signal;
  });
  return { ...report, signals, comparison };
}
