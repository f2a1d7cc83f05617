import { describeExport, exportDevice, type ExportOptions } from '../export/export-device';
import { exitCode, print, printDiagnostics } from './output';

export async function exportSystem(
  file: string,
  options: Omit<ExportOptions, 'fmi'> & { fmi: string },
): Promise<number> {
  const exported = await exportDevice(file, { ...options, fmi: options.fmi === '3' ? 3 : 2 }, __dirname);
  printDiagnostics(exported.warnings);
  print(`Wrote ${options.out}: ${describeExport(exported)}.`);
  return exitCode.done;
}
