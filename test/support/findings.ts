import { basename } from 'node:path';
import { formatDiagnostic } from '../../src/base/diagnostic';
import { loadMapping } from '../../src/mapping/check';

/** The errors and warnings of a mapping's check, a line each. */
export async function mappingFindings(file) {
  const { diagnostics } = await loadMapping(file).then(
    ({ document }) => document,
    (error) => error,
  );
  return diagnostics.map((it) => formatDiagnostic({ ...it, file: basename(it.file) }));
}
