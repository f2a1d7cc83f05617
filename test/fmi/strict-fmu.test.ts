import assert from 'node:assert/strict';
import { unpackExecutable } from '../../src/fmi/executable';
import { openFmu } from '../../src/fmi/fmu';
import { instantiateModelExchange } from '../../src/fmi/instantiate';
import { newFolder, testFmu } from '../support/files';

// The engine's tests lean on this FMU to notice an illegal call, so here it is shown to do so.
describe('the strict FMU', () => {
  const x = Float64Array.of(0);
  const illegal = {
    'going back before a completed step': (fmu) => [fmu.setPoint(0.5, x), fmu.completeStep(), fmu.setPoint(0.4, x)],
    'an event without a completed step': (fmu) => [fmu.setPoint(0.5, x), fmu.enterEventMode()],
    'passing a time event': (fmu) => fmu.setPoint(1.1, x),
    'setting a tunable parameter in continuous time': (fmu, find) => fmu.writer([find('gain')])([1]),
    'setting a fixed parameter in an event': (fmu, find) => [fmu.enterEventMode(), fmu.writer([find('rate')])([1])],
    'setting the time in an event': (fmu) => [fmu.enterEventMode(), fmu.setPoint(0, x)],
    'leaving an event before it has settled': (fmu) => [fmu.enterEventMode(), fmu.enterContinuousTimeMode()],
    'an update in continuous time': (fmu) => fmu.update(),
  };
  for (const [what, call] of Object.entries(illegal)) {
    it(`fails on ${what}`, async () => {
      const executable = await unpackExecutable(await openFmu(testFmu('Strict')), 'me', newFolder());
      const find = (name) => executable.description.variables.find((variable) => variable.name === name);
      const fmu = instantiateModelExchange(
        executable,
        { start: 0, tolerance: 1e-6, values: [{ variable: find('tickPeriod'), value: 1 }] },
        () => {},
      );
      fmu.update();
      fmu.enterContinuousTimeMode();
      assert.throws(() => call(fmu, find), /returned Error. It logged: Illegal call/);
      fmu.close();
    });
  }
});
