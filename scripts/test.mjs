// Installs and builds what the named sets of tests need, and runs them in turn until one fails.
// Arguments from the first option on go to mocha: `node scripts/test.mjs quick --grep solver`.
import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { resolve } from 'node:path';
import { runOrExit } from './system-packages.mjs';
import { filesOf, testSets } from './test-sets.mjs';

/** @typedef {import('./test-sets.mjs').TestSet & { name: string }} NamedSet */

const inOwnNetwork = ['unshare', '--map-root-user', '--net', 'sh', '-c', 'ip link set lo up && exec "$@"', 'sh'];

/**
 * @param {string[]} command
 * @param {NodeJS.ProcessEnv} [env]
 * @returns {Promise<boolean>}
 */
function succeeds([program = '', ...args], env = process.env) {
  const child = spawn(program, args, { stdio: 'inherit', env });
  return new Promise((done, fail) => child.on('error', fail).on('exit', (code) => done(code === 0)));
}

/** @param {NamedSet[]} sets */
function prepare(sets) {
  const programs = new Set(['x86_64-w64-mingw32-gcc', ...sets.flatMap((set) => set.programs)]);
  runOrExit('node', ['scripts/setup.mjs', ...programs]);
  runOrExit('node', ['--require', 'tsx/cjs', 'scripts/update.ts', '--windows', '--tests']);
  if (sets.some((set) => set.needsVsix)) runOrExit('node', ['--require', 'tsx/cjs', 'scripts/package.ts']);
}

/** @param {NamedSet} set */
function environmentOf({ needsRegistry }) {
  // The compiled code of dist/ stays out of the user's own cache.
  /** @type {NodeJS.ProcessEnv} */
  const env = { ...process.env, XDG_CACHE_HOME: resolve('build/code-cache') };
  // Node reads these certificates at each start, and the tests start it some hundred times.
  if (!needsRegistry) delete env.NODE_EXTRA_CA_CERTS;
  return env;
}

/**
 * @param {NamedSet} set
 * @param {string[]} options
 */
function passes(set, options) {
  const { name, parallel, ownNetwork } = set;
  const files = filesOf(name);
  if (files.length === 0) throw new Error(`The set '${name}' has no test file.`);
  // Side by side, mocha would fail each file in which a filter leaves no test.
  const isFiltered = options.some((option) => /^(-g|-f|--f?grep)\b/.test(option));
  const jobs = parallel && !isFiltered ? ['--parallel', '--jobs', String(availableParallelism())] : [];
  const mocha = [process.execPath, 'node_modules/mocha/bin/mocha.js', ...jobs, ...options, ...files];
  return succeeds(ownNetwork ? [...inOwnNetwork, ...mocha] : mocha, environmentOf(set));
}

/**
 * @param {NamedSet[]} sets
 * @param {string[]} options
 */
async function allPass(sets, options) {
  /** @type {Promise<boolean> | undefined} */
  let editor;
  const installEditor = () => (editor ??= succeeds([process.execPath, 'scripts/setup-editor.mjs']));
  for (const [i, set] of sets.entries()) {
    // A first install of the editor takes minutes. It runs beside the installs of the set before, which measure no time.
    if (set.needsRegistry && sets[i + 1]?.needsEditor) void installEditor();
    if (set.needsEditor && !(await installEditor())) return false;
    if (!(await passes(set, options))) return false;
  }
  return true;
}

const args = process.argv.slice(2);
const firstOption = args.findIndex((it) => it.startsWith('-'));
const names = firstOption < 0 ? args : args.slice(0, firstOption);
const sets = names.flatMap((name) => (testSets[name] ? { name, ...testSets[name] } : []));
if (sets.length === 0 || sets.length < names.length) {
  console.error(`Name one or more sets of tests: ${Object.keys(testSets).join(', ')}.`);
  process.exit(2);
}

prepare(sets);
process.exitCode = (await allPass(sets, args.slice(names.length))) ? 0 : 1;
