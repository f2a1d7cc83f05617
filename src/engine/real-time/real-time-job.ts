import { loadProtocols } from '../../channels/protocols';
import type { Executable } from '../../fmi/archive/executable';
import type { Component } from '../../mapping/resolve/component';
import { loadModel } from '../../simulation/load-model';
import type { PlantTest } from '../protocol';
import { now, SystemClock } from '../system-clock';
import { Engine, type Surroundings } from './engine';
import { linuxSockets } from './linux-sockets';
import { confine, helperThreads, threadTimer } from './linux-threads';
import { RealTimeTest } from './real-time-test';
import { quickenWindowsTimers, youngCollector } from './runtime-tuning';
import { dryRun } from './warming/dry-run';
import { rehearse, type Timing } from './warming/rehearsal';
import { Warmer } from './warming/warmer';

interface Host extends Pick<Surroundings, 'recorder' | 'ended' | 'isHeld'> {
  log: (line: string) => void;
  scratch: string;
  test?: PlantTest;
}

/** An engine on the system's clock and the real network. */
export async function realTimeJob(component: Component, executable: Executable, host: Host): Promise<Engine> {
  quickenWindowsTimers();
  const { cpu } = component.realTime;
  const [sockets, tidy] = [linuxSockets(), youngCollector()];
  // The other protocols have timers that must be on time.
  const napsAlways = sockets && component.channels.every(({ protocol }) => protocol === 'asn1-tcp');
  const play = sockets && (await dryRun(component, executable, sockets));
  const timing = (): Timing => {
    const warmer = play && new Warmer(play, { now, used: threadTimer() });
    const clock = new SystemClock({ cpu, nap: sockets?.nap, napsAlways, tidy, chore: warmer });
    return { clock, expectInputs: () => warmer?.expectInputs() };
  };
  const create = await loadProtocols(component.channels);
  if (cpu !== 'low') await rehearse({ component, executable, timing, sockets, scratch: host.scratch });
  // A call of the FMU may wait for the threads that come with it, so those are left alone.
  const helpers = helperThreads();
  // Objects from before the rehearsal would have shapes that it has outdated, and V8 would drop its code for them.
  const model = loadModel({ ...component, executable, looksAhead: component.sync.mode === 'predictive' }, host.log);
  confine(helpers);

  const ended = (): void => {
    model.close();
    host.ended();
  };
  const { clock, expectInputs } = timing();
  const test = host.test && new RealTimeTest(host.test, component, model, clock, host.recorder);
  return new Engine(component, test?.model ?? model, {
    clock,
    test,
    expectInputs,
    createChannel: (plan) => create(plan, sockets),
    recorder: host.recorder,
    isHeld: host.isHeld,
    ended,
  });
}
