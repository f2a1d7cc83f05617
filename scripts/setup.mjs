// Installs the npm packages, a C compiler and the programs named as arguments, where they are missing.
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { findProgram, requirePrograms, runOrExit } from './system-packages.mjs';

const stamp = 'node_modules/.fmublock-lock';
const lock = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lock) {
  // Every native part arrives ready built in a package of its own, so no install script has to run.
  runOrExit('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund']);
  writeFileSync(stamp, lock);
}
const hasCompiler = process.env.CC || ['cc', 'gcc', 'clang', 'cl'].some(findProgram);
requirePrograms([...(hasCompiler ? [] : ['cc']), ...process.argv.slice(2)]);
