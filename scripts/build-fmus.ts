// Builds the FMUs of the examples, and with --tests those of the tests. Each is NAME.c and NAME.json, on the shared FMI shell.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { replaceFile } from '../src/base/files';
import { buildFmu, fmi2, fmi3 } from '../src/export/fmu-builder';
import type { ModelSpec } from '../src/export/model-spec';
import { fmi1 } from './fmi1-binding';

const bindings = { '1me': fmi1('me'), '1cs': fmi1('cs'), '2': fmi2, '3': fmi3 };

/** `builds` names the FMUs to make of one model, each with its version and what else differs. Default: one for FMI 2. */
type ModelFile = ModelSpec & { builds?: Record<string, Partial<ModelSpec> & { fmi: keyof typeof bindings }> };

const changedAt = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const tools = readdirSync('src/export', { recursive: true, encoding: 'utf8' }).map((name) => join('src/export', name));
const toolsChangedAt = Math.max(...[...tools, 'scripts/fmi1-binding.ts', bindings['1me'].source].map(changedAt));

function outdatedBuilds(models: string, out: string): (() => Promise<void>)[] {
  const names = readdirSync(models).flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []);
  return names.flatMap((name) => {
    const [description, source] = [join(models, `${name}.json`), join(models, `${name}.c`)];
    const { builds = { [name]: { fmi: '2' } }, ...spec } = JSON.parse(readFileSync(description, 'utf8')) as ModelFile;
    return Object.entries(builds).flatMap(([built, { fmi, ...changes }]) => {
      const fmu = join(out, `${built}.fmu`);
      if (changedAt(fmu) > Math.max(toolsChangedAt, changedAt(description), changedAt(source))) return [];
      return async () =>
        replaceFile(fmu, await buildFmu({ ...spec, ...changes }, source, 'src/export/shell', bindings[fmi]));
    });
  });
}

const jobs = readdirSync('examples').flatMap((example) =>
  outdatedBuilds(join('examples', example, 'models'), join('examples', example)),
);
if (process.argv.includes('--tests')) jobs.push(...outdatedBuilds('test/models', 'build/fmus'));

async function work(): Promise<void> {
  for (let job = jobs.pop(); job; job = jobs.pop()) await job();
}

Promise.all(Array.from({ length: availableParallelism() }, work)).catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
