// Installs code-server, a real VS Code that a browser can drive, for the tests of the extension.
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { findProgram, requirePrograms, runOrExit } from './system-packages.mjs';

const version = '4.100.3';
const folder = resolve('.cache/editor');
const stamp = join(folder, `ready-${version}-pty-node${process.versions.modules}`);

requirePrograms(['chromium', 'rg', 'g++', 'make', 'python3']);

if (!existsSync(stamp)) {
  console.log(`Installing code-server ${version} into .cache/editor. This takes about two minutes, once.`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const manifest = { private: true, dependencies: { 'code-server': version }, overrides: { argon2: '0.44.0' } };
  writeFileSync(join(folder, 'package.json'), JSON.stringify(manifest));

  // The install scripts would download binaries. The native modules that VS Code needs are compiled instead.
  const install = ['install', '--omit=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  const vscode = join(folder, 'node_modules/code-server/lib/vscode');
  runOrExit('npm', install, { cwd: folder });
  runOrExit('npm', install, { cwd: vscode });

  const ripgrep = join(vscode, 'node_modules/@vscode/ripgrep/bin/rg');
  mkdirSync(dirname(ripgrep), { recursive: true });
  symlinkSync(findProgram('rg') ?? 'rg', ripgrep);

  const nodeRoot = dirname(dirname(process.execPath));
  const hasHeaders = existsSync(join(nodeRoot, 'include/node/node.h'));
  /** @type {{ cwd: string, env: Record<string, string> }} */
  const options = { cwd: vscode, env: hasHeaders ? { npm_config_nodedir: nodeRoot } : {} };
  runOrExit('npm', ['rebuild', '@vscode/spdlog', 'native-watchdog', '--loglevel=error'], options);
  runOrExit('npm', ['explore', 'node-pty', '--', 'node-gyp', 'rebuild', '--loglevel=error'], options);
  writeFileSync(stamp, '');
}
