// Builds the FMUs of the examples, and with --tests those of the tests. Each is NAME.c and NAME.json, on the shared FMI shell.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, parse } from 'node:path';
import { replaceFile } from '../src/base/files';
import { filesUnder } from '../src/base/folder-search';
import { exportDevice } from '../src/export/export-device';
import { hostCompiler } from '../src/export/compilers';
import { buildFmu, fmi2, fmi3 } from '../src/export/fmu-builder';
import type { ModelSpec } from '../src/export/model-spec';
import { fmi1 } from './fmi1-binding';

const bindings = { '1me': fmi1('me'), '1cs': fmi1('cs'), '2': fmi2, '3': fmi3 };

/** `builds` names the FMUs to make of one model, each with its version and what else differs. Default: one for FMI 2. */
type ModelFile = ModelSpec & { builds?: Record<string, Partial<ModelSpec> & { fmi: keyof typeof bindings }> };

const changedAt = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const tools = filesUnder(['src/export', 'src/iec61499'], () => true);
const toolsChangedAt = Math.max(...[...tools, 'scripts/fmi1-binding.ts', bindings['1me'].source].map(changedAt));

function outdatedBuilds(models: string, out: string): (() => Promise<void>)[] {
  const names = readdirSync(models).flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []);
  return names.flatMap((name) => {
    const [description, source] = [join(models, `${name}.json`), join(models, `${name}.c`)];
    const { builds = { [name]: { fmi: '2' } }, ...spec } = JSON.parse(readFileSync(description, 'utf8')) as ModelFile;
    return Object.entries(builds).flatMap(([built, { fmi, ...changes }]) => {
      const fmu = join(out, `${built}.fmu`);
      if (changedAt(fmu) > Math.max(toolsChangedAt, changedAt(description), changedAt(source))) return [];
      const model = { spec: { ...spec, ...changes }, sources: { 'model.c': readFileSync(source, 'utf8') } };
      return async () => replaceFile(fmu, await buildFmu(model, 'src/export', bindings[fmi], [hostCompiler()]));
    });
  });
}

/** An example's 4diac project is in its folder `controller`. */
function outdatedExports(example: string): (() => Promise<unknown>)[] {
  const files = filesUnder([join(example, 'controller')], () => true);
  return files
    .filter((file) => file.endsWith('.sys'))
    .flatMap((system) => {
      const out = join(example, `${parse(system).name}.fmu`);
      return changedAt(out) > Math.max(toolsChangedAt, ...files.map(changedAt))
        ? []
        : () => exportDevice(system, { out }, 'src/export');
    });
}

const jobs = readdirSync('examples')
  .map((name) => join('examples', name))
  .flatMap((example) => [...outdatedBuilds(join(example, 'models'), example), ...outdatedExports(example)]);
if (process.argv.includes('--tests')) jobs.push(...outdatedBuilds('test/models', 'build/fmus'));

async function work(): Promise<void> {
  for (let job = jobs.pop(); job; job = jobs.pop()) await job();
}

Promise.all(Array.from({ length: availableParallelism() }, work)).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
