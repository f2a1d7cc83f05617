import { cpSync } from 'node:fs';
import { join, relative } from 'node:path';
import { removeScratch, writing } from '../../base/files';
import type { Executable } from '../../fmi/archive/executable';
import { scratchFolder } from '../../fmi/archive/scratch';
import { leavesNoTrace } from '../../fmi/native/loading/traceless';
import { unpackPlants } from '../loop/loop-task';
import type { Case } from './cases';
import type { Suite } from './suite';

const isTraceless = ({ folder, binary, members }: Executable): boolean =>
  binary ? leavesNoTrace(join(folder, binary)) : members.every(isTraceless);

/** The FMUs of a suite, unpacked and compiled once. Each case runs a copy. */
export class Original {
  /** One process can run case after case, and none sees another's state. */
  readonly isTraceless: boolean;

  constructor(private readonly executable: Executable) {
    this.isTraceless = isTraceless(executable);
  }

  copyTo(folder: string): Executable {
    const root = this.executable.folder;
    writing(folder, () => cpSync(root, folder, { recursive: true, verbatimSymlinks: true }));
    const moved = (executable: Executable): Executable => ({
      ...executable,
      folder: join(folder, relative(root, executable.folder)),
      members: executable.members.map(moved),
    });
    return moved(this.executable);
  }
}

/** Whatever happens, `remove` must be called. */
export class Originals {
  private readonly scratch = scratchFolder();
  private readonly known = new Map<Suite, Promise<Original>>();

  of({ suite, test }: Case): Promise<Original> {
    const { known, scratch } = this;
    if (!known.has(suite)) {
      const unpacked = unpackPlants(test.rig.variables.plants, join(scratch, String(known.size)));
      known.set(
        suite,
        unpacked.then((executable) => new Original(executable)),
      );
    }
    return known.get(suite)!;
  }

  remove(): void {
    removeScratch(this.scratch);
  }
}
