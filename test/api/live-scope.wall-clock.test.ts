import assert from 'node:assert/strict';
import { join } from 'node:path';
import { LiveScope } from '../../src/api/jobs/live-scope';
import { assertClose, range, until } from '../support/assertions';
import { bundled } from '../support/bundled';
import { channels, writeLoop } from '../support/closed-loop';
import { newFolder } from '../support/files';

const { LiveRun, prepareRun, run } = bundled('src/api/jobs/run');

/** Starts a lag beside a controller whose flip-flop is set every 10 ms, and reset 1 ms later. */
async function start(time, horizon = 0.01) {
  const [file] = await writeLoop(
    { Lag: ['Strict', { time, sync: { mode: 'predictive', horizon }, channels: channels(['x'], ['u']) }] },
    `Lag (Lag)\nTick E_CYCLE DT=T#10ms\nWait E_DELAY DT=T#1ms\nPulse E_SR
    START.COLD -> Lag.INIT Tick.START\nTick.EO -> Pulse.S Wait.START\nWait.EO -> Pulse.R`,
  );
  const checked = await prepareRun(file, {});
  const [live, abort] = [new LiveRun(checked, 'builtin'), new AbortController()];
  let ended;
  const scope = await new Promise<LiveScope>((resolve, reject) => {
    const watcher = { start: (report) => resolve(LiveScope.open(report, live)) };
    ended = run(checked, { controller: 'builtin', out: join(newFolder(), 'run'), signal: abort.signal, live, watcher });
    ended.catch(reject);
  });
  const stop = async () => {
    abort.abort();
    const { summary } = await ended;
    scope.end();
    return summary;
  };
  return { scope, stop };
}

describe('the scope of a run that goes on', () => {
  it('has each edge of a pulse of the built-in controller at its time, also after the end', async () => {
    const { scope, stop } = await start({});
    const name = 'RES.Pulse.Q';
    const curve = async () =>
      (await scope.frames.frame({ view: 'all', parts: 10_000, curves: [{ of: 'signal', source: 0, name }] })).curves[0];
    scope.watch([name]);
    await until(async () => (await curve())?.times.length > 100, 'fifty pulses');
    await stop();

    const { times, values } = await curve();
    const [rises, falls] = [1, 0].map((to) =>
      [...times].filter((_, i) => values[i] === to && values[i - 1] === 1 - to),
    );
    const ticks = range(30, Math.round(100 * rises[0])).map((tick) => tick / 100);
    assertClose(rises.slice(0, 30), ticks, 1e-9);
    assertClose(
      falls.filter((time) => time > rises[0]).slice(0, 30),
      ticks.map((time) => time + 0.001),
      1e-9,
    );
    const { signals, live } = await scope.showing();
    assert.deepEqual([signals.map((it) => it.name), live], [['x', 'u', name], undefined]);
  });

  it('ends with its last sample when it is stopped between two events', async () => {
    const { scope, stop } = await start({}, 1000);
    const curves = [{ of: 'signal', source: 0, name: 'x' } as const];
    scope.watch(['x']);
    await until(() => scope.moment([], false).time > 0.1, 'the clock to go on');
    await stop();
    const { whole, curves: drawn } = await scope.frames.frame({ view: 'all', parts: 100, curves });
    const [reading] = await scope.frames.readings({ curves, times: [whole[1]] });
    assert.deepEqual([whole[1], reading.values[0]], [drawn[0].times.at(-1), drawn[0].values.at(-1)]);
  });

  it('counts all events, but analyses only the latest until the run has ended', async () => {
    const { scope, stop } = await start({ speed: 50 });
    await until(() => scope.moment([], true).report.summary.events.distributed > 6000, 'many events', 60);
    const { report } = scope.moment([], true);
    const { events } = await stop();
    const [whole] = (await scope.showing()).reports;
    assert.deepEqual([report.recent, report.stages[0].raw.count], [5000, 5000]);
    assert.deepEqual([whole.recent, whole.stages[0].raw.count], [undefined, events.distributed]);
  });
});
