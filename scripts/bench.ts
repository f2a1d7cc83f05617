// Measures fmublock against its speed targets. Names of groups as arguments run only those.
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { formatTable } from '../src/base/text/table';
import { benchDeploy } from './bench/deploy';
import { benchCompare } from './bench/compare';
import { benchController } from './bench/controller';
import { benchDriven } from './bench/driven';
import { benchEditor } from './bench/editor';
import { benchExport } from './bench/export';
import { benchForm } from './bench/form';
import { benchLoad } from './bench/load';
import { benchLoop } from './bench/loop';
import { benchPicture } from './bench/picture';
import { benchReading } from './bench/reading';
import { benchRealTime } from './bench/real-time';
import { benchShip } from './bench/ship';
import { benchSimulate } from './bench/simulate';
import { benchSystems } from './bench/systems';
import { benchTests } from './bench/tests';
import { benchTuning } from './bench/tuning';
import type { Result } from './bench/target';

const groups: Record<string, (folder: string) => Promise<Result[]> | Result[]> = {
  'real-time': benchRealTime,
  load: benchLoad,
  simulate: benchSimulate,
  systems: benchSystems,
  ship: benchShip,
  loop: benchLoop,
  driven: benchDriven,
  tests: benchTests,
  tuning: benchTuning,
  reading: benchReading,
  compare: benchCompare,
  export: benchExport,
  deploy: benchDeploy,
  controller: benchController,
  editor: benchEditor,
  form: benchForm,
  picture: benchPicture,
};

async function main(): Promise<void> {
  const wanted = process.argv.slice(2);
  const folder = mkdtempSync(join(tmpdir(), 'fmublock-bench-'));
  console.log(`${cpus().length} × ${cpus()[0]?.model ?? 'CPU'}, Node ${process.versions.node}`);
  try {
    for (const [group, measure] of Object.entries(groups)) {
      if (wanted.length > 0 && !wanted.includes(group)) continue;
      const rows = (await measure(folder)).map(({ name, value, unit, bound }) => {
        const holds = bound === undefined || value < bound;
        if (!holds) process.exitCode = 1;
        return [
          name,
          String(Number(value.toPrecision(3))),
          unit,
          bound === undefined ? '' : `${holds ? 'under' : 'NOT under'} ${bound}`,
        ];
      });
      console.log(`\n${formatTable([[group], ...rows], [1])}`);
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

void main();
