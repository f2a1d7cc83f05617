import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { openFmu, platformsOf } from '../../src/fmi/archive/fmu';
import { newFolder, writeFile } from '../support/files';
import { unpackVsix } from '../support/vsix';

const outside = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache))/.test(name)),
);
const sh = (cwd, program, args, env = {}) =>
  execFileSync(program, args, { cwd, env: { ...outside, ...env }, encoding: 'utf8', stdio: 'pipe' });

/** The main job, and an example to start from. */
function assertWorks(folder, [program, ...first], env = {}) {
  const fmublock = (...args) => sh(folder, program, [...first, ...args], { TMPDIR: newFolder(), ...env });
  const printed = fmublock('demo');
  const switches = [...printed.matchAll(/([\d.]+) °C +heater (on|off)/g)];
  assert.deepEqual(
    switches.slice(0, 4).map(([, , state]) => state),
    ['on', 'off', 'on', 'off'],
  );
  assert.ok(
    switches.every(([, temperature, state]) =>
      state === 'on' ? Number(temperature) <= 20.5 : Number(temperature) >= 21.5,
    ),
  );
  assert.match(printed, /^end of distribution +\d+/m);
  fmublock('demo', '--copy', 'mine');
  assert.match(fmublock('check', 'mine/Room.fmublock.json'), /Room/);
  assert.ok(existsSync(join(folder, 'mine/controller/.project')));
}

/** Each example of the manual's page prints what stands below it. */
function assertLibraryWorks(folder) {
  sh(folder, 'node_modules/.bin/fmublock', ['demo', 'room', '--copy', 'room']);
  const page = readFileSync('docs/library.md', 'utf8');
  const examples = [...page.matchAll(/```js\n([^]*?)```\n\n```\n([^]*?)```/g)];
  assert.equal(examples.length, page.split('```js').length - 1);
  const printedBy = (name, script) => sh(folder, process.execPath, [writeFile(name, script, folder)]);
  for (const [, script, output] of examples) assert.equal(printedBy('example.mjs', script), output);
  const required = "require('fmublock').info('room/Room.fmu').then(({ modelName }) => console.log(modelName));";
  assert.equal(printedBy('required.cjs', required), 'Room\n');
}

/** As a module and as CommonJS, a right use compiles and a wrong one does not. */
function assertLibraryIsTyped(folder) {
  const script = `import { simulate, type SimulateResult } from 'fmublock';
    export const result: Promise<SimulateResult> = simulate('a.fmu', { stop: 1, set: { k: 2 } });
    // @ts-expect-error
    simulate('a.fmu', { stop: '1' });`;
  const files = ['typed.mts', 'typed.cts'].map((name) => writeFile(name, script, folder));
  sh(folder, resolve('node_modules/.bin/tsc'), ['--noEmit', '--strict', '--module', 'nodenext', ...files]);
}

/** Without it, all would still work, only more slowly. */
function assertHasKernel(root) {
  assert.ok(existsSync(join(root, 'dist/kernel-linux-x64.so')));
}

function install(source) {
  const folder = newFolder();
  writeFile('package.json', '{}', folder);
  sh(folder, 'npm', ['install', '--no-audit', '--no-fund', '--prefer-offline', source]);
  return folder;
}

describe('the packages', function () {
  this.timeout(300_000);
  const noCompiler = { CC: 'no-such-compiler' };

  it('the .vsix is under 10 MB, holds six platforms and only what it runs, and needs no compiler', async () => {
    const folder = newFolder();
    const names = await unpackVsix(folder);
    assert.ok(statSync('build/fmublock.vsix').size < 10e6);
    assert.deepEqual(
      readdirSync(join(folder, 'extension/dist/node_modules/@koromix')),
      ['darwin', 'linux', 'win32'].flatMap((it) => [`koffi-${it}-arm64`, `koffi-${it}-x64`]),
    );
    assert.deepEqual(
      names.filter((name) => !/^(dist|media|syntaxes)\//.test(name) || /\.(ts|map)$/.test(name)).sort(),
      ['LICENSE.txt', 'package.json', 'readme.md'],
    );
    for (const name of names.filter((it) => it.endsWith('.fmu')))
      assert.deepEqual(platformsOf(await openFmu(join(folder, 'extension', name))), ['linux64', 'win64']);
    assert.match(
      readFileSync(join(folder, 'extension/dist/THIRD-PARTY-NOTICES.txt'), 'utf8'),
      /^jszip [^]*^koffi [^]*^mqtt [^]*^uplot /m,
    );
    assertHasKernel(join(folder, 'extension'));
    assertWorks(folder, [process.execPath, 'extension/dist/cli.js'], noCompiler);
  });

  it('the tarball of npm pack installs elsewhere, and needs no compiler', () => {
    const target = newFolder();
    sh('.', 'npm', ['pack', '--pack-destination', target]);
    const folder = install(join(target, readdirSync(target)[0]));
    assert.deepEqual(readdirSync(join(folder, 'node_modules/fmublock')), [
      'LICENSE',
      'README.md',
      'dist',
      'package.json',
    ]);
    assertHasKernel(join(folder, 'node_modules/fmublock'));
    assertWorks(folder, ['node_modules/.bin/fmublock'], noCompiler);
    assertLibraryWorks(folder);
    assertLibraryIsTyped(folder);
  });

  it('a git URL installs elsewhere', () => {
    const repository = newFolder();
    for (const name of readdirSync('.').filter((it) => !/^(node_modules|dist|build|test|\.cache|\.git)$/.test(it)))
      cpSync(name, join(repository, name), { recursive: true });
    for (const words of ['init', 'add .', '-c user.name=test -c user.email=test@localhost commit -m all'])
      sh(repository, 'git', words.split(' '));
    assertWorks(install(`git+file://${repository}`), ['node_modules/.bin/fmublock']);
  });
});
