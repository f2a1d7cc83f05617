// The sets of tests. A test file's path alone tells which set it is in, and each file is in exactly one.
import { readdirSync } from 'node:fs';

/**
 * @typedef {object} TestSet
 * @property {string[]} programs What must be installed, by the names that system-packages.mjs knows.
 * @property {boolean} [parallel] Its files may run side by side.
 * @property {boolean} [needsVsix]
 * @property {boolean} [needsEditor]
 * @property {boolean} [needsRegistry] It installs npm packages.
 * @property {boolean} [ownNetwork] It runs in a network namespace with loopback only.
 */

const everyday = ['script', 'ip', 'unshare', 'mount', 'zip', 'g++', 'libsundials_cvode', 'libpython3'];

/**
 * The sets that have a folder of their name under test/.
 * @type {Record<string, TestSet>}
 */
const folders = {
  packages: { programs: ['git'], needsVsix: true, needsRegistry: true },
  extension: { programs: [], needsVsix: true, needsEditor: true },
  corpus: { programs: ['xmllint'] },
  forte: { programs: ['ip', 'unshare', 'mosquitto'], ownNetwork: true },
  reference: { programs: [] },
  windows: { programs: ['wine'], needsVsix: true, needsRegistry: true },
};

/** @type {Record<string, TestSet>} */
export const testSets = {
  quick: { programs: everyday, parallel: true },
  // These start the command or a compiler dozens of times, which costs too much for the quick set's minute.
  processes: { programs: everyday, parallel: true },
  // These measure time or bind fixed ports, so they run one by one.
  'wall-clock': { programs: [...everyday, 'mbpoll', 'mosquitto', 'mosquitto_pub', 'openssl'] },
  ...folders,
};

/** @param {string} file its path under test/ */
function setOf(file) {
  const [folder = '', ...rest] = file.split(/[/\\]/);
  if (Object.hasOwn(folders, folder) && rest.length === 1) return folder;
  return /\.(processes|wall-clock)\.test\.ts$/.exec(file)?.[1] ?? 'quick';
}

/** @param {string} name */
export function filesOf(name) {
  return readdirSync('test', { recursive: true, encoding: 'utf8' })
    .filter((file) => file.endsWith('.test.ts') && setOf(file) === name)
    .map((file) => `test/${file}`)
    .sort();
}
