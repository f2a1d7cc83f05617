import { rowsOf } from '../../src/base/row-block';
import { OfflineRun } from '../../src/engine/virtual-time/offline-run';
import { unpackExecutable } from '../../src/fmi/archive/executable';
import { Library } from '../../src/fmi/native/library';
import { loadModel } from '../../src/simulation/load-model';
import { openModelFile } from '../../src/ssp/open-model';
import { planSimulation } from '../../src/supervisor/virtual-time/simulation-plan';
import { alteredFmu, newFolder, testFmu, writeFile } from './files';

/** It never pauses, and lets the kernel do all that it can. */
const calmPace = { pause: Object.assign(() => false, { calm: Int32Array.of(1) }), patience: Infinity };

/**
 * Simulates in this process, by default for 1 s in steps of 0.25 s. `model` is the name of a test FMU or a path, `set`
 * an object, and `rows` the text of an input file. Returns the columns by name, and the warnings as one text.
 */
export async function simulateHere(model, options) {
  const { columns, warnings, failure } = await attemptHere(model, options);
  if (failure) throw failure.error;
  return { ...columns, warnings };
}

/** The same, with what there was before a failure. `blocks` counts the blocks of rows that came from strides. */
export async function attemptHere(model, { set = {}, rows, pace = calmPace, ...options } = {}) {
  const fmu = await openModelFile(/^\w+$/.test(model) ? testFmu(model) : model);
  const plan = planSimulation(fmu, {
    stop: 1,
    step: 0.25,
    set: Object.entries(set).map(([name, value]) => [name, String(value)]),
    input: rows && writeFile('in.csv', rows),
    ...options,
  });
  const executable = await unpackExecutable(fmu, plan.kind, newFolder());
  const names = ['time', ...plan.recorded.map(({ name }) => name)];
  const columns = Object.fromEntries(names.map((name) => [name, []]));
  const warnings = plan.warnings.map(({ message }) => message);
  let [blocks, failure] = [0, undefined];
  const addRow = (cells) =>
    cells.forEach((value, i) => columns[names[i]].push(typeof value === 'boolean' ? +value : value));
  const listener = {
    row: (time, values) => addRow([time, ...values]),
    rows(cells, width) {
      blocks++;
      rowsOf(cells, width).forEach(addRow);
    },
    patience: pace.patience,
    warn: (message) => warnings.push(message),
  };

  const loaded = loadModel({ ...plan, executable, looksAhead: false }, () => {});
  try {
    const run = new OfflineRun(loaded, plan, listener, pace.pause);
    while (!run.proceed());
  } catch (error) {
    failure = { error, time: loaded.evaluatedTime };
  } finally {
    loaded.close();
  }
  return { columns, warnings: warnings.join('\n'), failure, blocks };
}

/** A test FMU whose description has been through `change`. */
export const redescribed = (name, change, file = `${name}.fmu`) =>
  alteredFmu(
    name,
    async (zip) => zip.file('modelDescription.xml', change(await zip.file('modelDescription.xml').async('string'))),
    file,
  );

/**
 * Runs `work`, and returns its result and each call into an FMU as `[name, ...arguments]`. `standIns` replace the
 * FMU's functions of their names, and get the library as `this` and the real function before the arguments.
 */
export async function watchingCalls(work, standIns = {}) {
  const { optional, addressOf } = Library.prototype;
  const calls = [];
  // Calls by address would pass unseen.
  Library.prototype.addressOf = () => undefined;
  Library.prototype.optional = function (name, ...rest) {
    const real = optional.call(this, name, ...rest);
    const call = standIns[name]?.bind(this, real) ?? real;
    return (
      call &&
      ((...args) => {
        calls.push([name, ...args]);
        return call(...args);
      })
    );
  };
  try {
    return { result: await work(), calls, callsOf: (name) => calls.filter(([called]) => called === name) };
  } finally {
    Object.assign(Library.prototype, { optional, addressOf });
  }
}
