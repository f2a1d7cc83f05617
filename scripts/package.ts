// Packs what is built into build/fmublock.vsix, with koffi's native part for every platform of the editor.
import { cpSync, existsSync, mkdirSync, rmSync } from 'node:fs';
import { createVSIX } from '@vscode/vsce';
import { dependencies } from '../package.json';
import { runOrExit } from './system-packages.mjs';

const natives = ['linux', 'win32', 'darwin'].flatMap((system) =>
  ['x64', 'arm64'].map((cpu) => `@koromix/koffi-${system}-${cpu}`),
);
const cache = `.cache/koffi-${dependencies.koffi}`;

if (!natives.every((name) => existsSync(`${cache}/node_modules/${name}`))) {
  // Only force makes npm install a package for another platform.
  const flags = ['--prefix', cache, '--force', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  mkdirSync(cache, { recursive: true });
  runOrExit('npm', ['install', ...flags, ...natives.map((name) => `${name}@${dependencies.koffi}`)]);
}

// koffi finds its native part by its own path, so it cannot be bundled.
for (const file of ['package.json', 'index.cjs', 'src/koffi/index.cjs', 'src/koffi/src/static.cjs'])
  cpSync(`node_modules/koffi/${file}`, `dist/node_modules/koffi/${file}`);
for (const name of natives)
  cpSync(`${cache}/node_modules/${name}`, `dist/node_modules/${name}`, {
    recursive: true,
    filter: (path) => !/\.(md|lib|exp)$/.test(path),
  });

mkdirSync('build', { recursive: true });
void createVSIX({
  packagePath: 'build/fmublock.vsix',
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
}).finally(() => rmSync('dist/node_modules', { recursive: true }));
