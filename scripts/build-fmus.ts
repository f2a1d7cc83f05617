// Builds the FMUs of the examples and the tests. Each is NAME.c and NAME.json, on the shared FMI shell.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { replaceFile } from '../src/base/files';
import { buildFmu } from '../src/export/fmu-builder';
import type { ModelSpec } from '../src/export/model-spec';

const shellFolder = 'src/export/shell';
const changedAt = (file: string): number => statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const toolsChangedAt = Math.max(
  ...readdirSync('src/export', { recursive: true, encoding: 'utf8' }).map((name) =>
    changedAt(join('src/export', name)),
  ),
);

async function buildAll(models: string, out: string): Promise<void> {
  const names = readdirSync(models).flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []);
  await Promise.all(
    names.map(async (name) => {
      const [description, source, fmu] = [
        join(models, `${name}.json`),
        join(models, `${name}.c`),
        join(out, `${name}.fmu`),
      ];
      if (changedAt(fmu) > Math.max(toolsChangedAt, changedAt(description), changedAt(source))) return;
      replaceFile(fmu, await buildFmu(JSON.parse(readFileSync(description, 'utf8')) as ModelSpec, source, shellFolder));
    }),
  );
}

async function main(): Promise<void> {
  for (const example of readdirSync('examples'))
    await buildAll(join('examples', example, 'models'), join('examples', example));
  await buildAll('test/models', 'build/fmus');
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
