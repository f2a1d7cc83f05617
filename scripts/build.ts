// Bundles the command, the library, the engine, the extension and its pages into dist/.
import { chmodSync, cpSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { mappingJsonSchema } from '../src/mapping/file/schema';
import { testJsonSchema } from '../src/testing/file/schema';
import { writeDeclarations } from './declarations';
import { exampleFmus } from './fmu-targets';
import { buildKernel } from './kernel';
import { noticesOf } from './notices';

/** Node reads a whole file before it runs any of it, so a large library that few commands need is a file of its own. */
const apart = ['zod', 'chevrotain', 'jsmodbus', 'mqtt', 'vscode-languageserver/node'];
const fileOf = (library: string): string => library.split('/')[0]!;
const keepApart: Plugin = {
  name: 'apart',
  setup: (builder) =>
    builder.onResolve({ filter: new RegExp(`^(${apart.join('|')})$`) }, ({ path }) => ({
      path: `./${fileOf(path)}.js`,
      external: true,
    })),
};

/** Leaves out what only other commands, or the simulation of a mapping, would load. */
const onlyForModels: Plugin = {
  name: 'only-for-models',
  setup: (builder) =>
    builder.onResolve({ filter: /^\./ }, ({ path, kind, importer }) => {
      const isOtherCommand = importer === resolve('src/cli/main.ts') && path !== './simulate';
      return kind === 'dynamic-import' && (isOtherCommand || path === './simulate-loop')
        ? { external: true }
        : undefined;
    }),
};

const node: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: ['koffi', 'vscode', '@koromix/*'],
  // Code from V8's cache cannot call import().
  supported: { 'dynamic-import': false },
  // Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  outdir: 'dist',
  metafile: true,
};

async function main(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  const results = await Promise.all([
    // Without the paths of tsconfig.json, Chevrotain comes from its packages, so that each gets its licence notice.
    build({ ...node, tsconfigRaw: {}, entryPoints: Object.fromEntries(apart.map((name) => [fileOf(name), name])) }),
    build({
      ...node,
      plugins: [keepApart],
      entryPoints: { cli: 'src/cli/start.ts' },
      banner: { js: '#!/usr/bin/env node' },
    }),
    build({ ...node, plugins: [keepApart, onlyForModels], entryPoints: { 'cli-model': 'src/cli/main.ts' } }),
    build({
      ...node,
      plugins: [keepApart],
      entryPoints: {
        index: 'src/api/index.ts',
        'cli-main': 'src/cli/main.ts',
        engine: 'src/engine/start.ts',
        'engine-run': 'src/engine/main.ts',
        'engine-simulate': 'src/engine/loop/main.ts',
        'engine-model': 'src/engine/virtual-time/main.ts',
        watchdog: 'src/engine/watchdog-thread.ts',
        keeper: 'src/forte/process/keeper.ts',
        'log-thread': 'src/fmi/native/logging/log-thread.ts',
        'step-thread': 'src/fmi/native/threads/step-thread.ts',
        extension: 'src/extension/main.ts',
        traces: 'src/analysis/signals/trace-worker.ts',
      },
    }),
    build({
      bundle: true,
      minify: true,
      metafile: true,
      target: 'es2022',
      loader: { '.svg': 'dataurl' },
      entryPoints: {
        report: 'src/webview/report-main.ts',
        form: 'src/webview/form-main.ts',
        picture: 'src/webview/picture/main.ts',
      },
      outdir: 'dist',
    }),
  ]);
  buildKernel();
  writeDeclarations(['src/api/index.ts', 'src/api/types.ts'], 'dist');
  chmodSync('dist/cli.js', 0o755);
  writeFileSync('dist/mapping.schema.json', JSON.stringify(mappingJsonSchema()));
  writeFileSync('dist/test.schema.json', JSON.stringify(testJsonSchema()));
  for (const folder of ['shell', 'runtime', 'adapter-runtime'])
    cpSync(`src/export/${folder}`, `dist/${folder}`, { recursive: true });
  // Git does not see the FMUs, so one that no example has any more may still lie there.
  const fmus = new Set(exampleFmus().map(({ fmu }) => resolve(fmu)));
  const isPart = (path: string): boolean => (path.endsWith('.fmu') ? fmus.has(resolve(path)) : !path.endsWith('runs'));
  cpSync('examples', 'dist/examples', { recursive: true, filter: isPart });
  const bundled = results.flatMap(({ metafile }) => Object.keys(metafile!.inputs));
  writeFileSync('dist/THIRD-PARTY-NOTICES.txt', noticesOf([...bundled, 'node_modules/koffi/index.cjs']));
}

void main();
