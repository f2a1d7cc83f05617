import { globalAddress, globalFunction } from '../c-runtime';
import { wordOf, type Argument } from './call-list';
import { CallTable, hasCallTables, tableFunction } from './call-table';

/** A function of the C library, with up to six arguments. */
export interface LibraryCall {
  name: string;
  args: readonly Argument[];
  /** Unless it returns 0 or 1, the round starts again. */
  isCondition?: boolean;
}

const blockSignals: LibraryCall = { name: 'pthread_sigmask', args: [0, new Int32Array(32).fill(-1), 0] };

/** What the threads read and write. */
const kept: unknown[] = [];

/**
 * Has a new thread make these calls, round after round. That costs microseconds, where a thread of Node's takes 0.03 s.
 * Returns false if this system cannot do it. The process must then end by `process.exit`, which frees no array.
 */
export function repeatOnThread(...calls: LibraryCall[]): boolean {
  if (!hasCallTables) return false;
  const all = [blockSignals, ...calls];
  try {
    const table = new CallTable(
      all.map(({ name, args, isCondition }) => ({
        address: globalAddress(name),
        words: args.map(wordOf),
        ignoresStatus: !isCondition,
      })),
    );
    kept.push(all, table);
    const create = globalFunction('int pthread_create(void *, void *, void *, void *)');
    return create(new BigUint64Array(1), null, tableFunction('repeat_table'), table.address) === 0;
  } catch {
    // The C library lacks one of the functions.
    return false;
  }
}
