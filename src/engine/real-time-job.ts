import type { Clock } from '../base/clock';
import type { Channel } from '../channels/channel';
import { loadProtocols } from '../channels/protocols';
import type { Executable } from '../fmi/executable';
import type { ChannelPlan, Component } from '../mapping/component';
import type { Model } from '../simulation/model';
import { Engine, type Surroundings } from './engine';
import { rehearse } from './rehearsal';
import { demoteHelperThreads, youngCollector } from './runtime-tuning';
import { systemSockets } from './system-calls';
import { SystemClock } from './system-clock';

/** An engine on the system's clock and the real network. */
export async function realTimeJob(
  { component, executable }: { component: Component; executable: Executable },
  model: Model,
  { recorder, ended }: Pick<Surroundings, 'recorder' | 'ended'>,
  scratch: string,
): Promise<Engine> {
  const { cpu } = component.realTime;
  const tidy = youngCollector();
  const sockets = systemSockets();
  // The other protocols have timers that must be on time.
  const napsAlways = sockets && component.channels.every(({ protocol }) => protocol === 'asn1-tcp');
  const clock = (): Clock => new SystemClock({ cpu, nap: sockets?.nap, napsAlways, tidy });
  const create = await loadProtocols(component.channels);
  const createChannel = (plan: ChannelPlan): Channel => create(plan, sockets);
  if (cpu !== 'low') await rehearse({ component, executable, clock, sockets, scratch });
  demoteHelperThreads();
  return new Engine(component, model, { clock: clock(), createChannel, recorder, ended });
}
