// Bundles the command, the engine, the extension and its pages into dist/.
import { chmodSync, cpSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { mappingJsonSchema } from '../src/mapping/schema';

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

const node: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: ['koffi', 'vscode'],
  // Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  outdir: 'dist',
};

/** koffi finds its native part by its own path, so it cannot be bundled. A .vsix has no other node_modules than this. */
function copyKoffi(): void {
  const files = ['package.json', 'LICENSE.txt', 'index.cjs', 'src/koffi/index.cjs', 'src/koffi/src/static.cjs'];
  const natives = existsSync('node_modules/@koromix') ? readdirSync('node_modules/@koromix') : [];
  for (const path of [...files.map((file) => `koffi/${file}`), ...natives.map((name) => `@koromix/${name}`)]) {
    cpSync(`node_modules/${path}`, `dist/node_modules/${path}`, { recursive: true });
  }
}

async function main(): Promise<void> {
  rmSync('dist', { recursive: true, force: true });
  await Promise.all([
    build({ ...node, entryPoints: Object.fromEntries(apart.map((name) => [fileOf(name), name])) }),
    build({
      ...node,
      plugins: [keepApart],
      entryPoints: { cli: 'src/cli/main.ts' },
      banner: { js: '#!/usr/bin/env node' },
    }),
    build({
      ...node,
      plugins: [keepApart],
      entryPoints: {
        engine: 'src/engine/main.ts',
        watchdog: 'src/engine/watchdog.ts',
        extension: 'src/extension/main.ts',
        traces: 'src/timing/trace-worker.ts',
      },
    }),
    build({
      bundle: true,
      minify: true,
      target: 'es2022',
      entryPoints: { report: 'src/webview/report-main.ts', model: 'src/webview/model-main.ts' },
      outdir: 'dist',
    }),
  ]);
  chmodSync('dist/cli.js', 0o755);
  writeFileSync('dist/mapping.schema.json', JSON.stringify(mappingJsonSchema()));
  for (const folder of ['shell', 'runtime']) cpSync(`src/export/${folder}`, `dist/${folder}`, { recursive: true });
  cpSync('examples', 'dist/examples', { recursive: true, filter: (path) => !/(runs|\.fmu)$/.test(path) });
  copyKoffi();
}

void main();
