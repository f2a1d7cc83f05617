// Bundles the command, the engine, the extension and its panel into dist/.
import { chmodSync, cpSync, existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { buildSync, type BuildOptions } from 'esbuild';
import { mappingJsonSchema } from '../src/mapping/schema';

rmSync('dist', { recursive: true, force: true });

const node: BuildOptions = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  external: ['koffi', 'vscode'],
  outdir: 'dist',
};
buildSync({ ...node, entryPoints: { cli: 'src/cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } });
buildSync({ ...node, entryPoints: { engine: 'src/engine/main.ts', extension: 'src/extension/main.ts' } });
buildSync({
  bundle: true,
  minify: true,
  target: 'es2022',
  entryPoints: { report: 'src/webview/main.ts' },
  outdir: 'dist',
});
chmodSync('dist/cli.js', 0o755);
writeFileSync('dist/mapping.schema.json', JSON.stringify(mappingJsonSchema()));

// koffi finds its native part by its own path, so it cannot be bundled. A .vsix has no other node_modules than this.
const koffiFiles = ['package.json', 'LICENSE.txt', 'index.cjs', 'src/koffi/index.cjs', 'src/koffi/src/static.cjs'];
const natives = existsSync('node_modules/@koromix') ? readdirSync('node_modules/@koromix') : [];
for (const path of [...koffiFiles.map((file) => `koffi/${file}`), ...natives.map((name) => `@koromix/${name}`)]) {
  cpSync(`node_modules/${path}`, `dist/node_modules/${path}`, { recursive: true });
}
