// What a rehearsal and the understudy play: the real component with stand-ins for its FMU and its controller.
import type { Value } from '../../../base/value';
import { messageEncoder } from '../../../channels/asn1/encoder';
import type { Executable } from '../../../fmi/archive/executable';
import { standIn } from '../../../fmi/native/stand-in';
import { elementary } from '../../../iec61499/files/data-type';
import type { ChannelPlan, Component, Signal } from '../../../mapping/resolve/component';
import { loadModel } from '../../../simulation/load-model';
import type { Model } from '../../../simulation/model';

/** More steps than any run has time for. */
const endless = 1e12;

/** Further channels would run no further code. */
export function castChannels({ channels }: Component): ChannelPlan[] {
  return channels.slice(0, 4);
}

/** The same pins over TCP, to a peer on this port of loopback. */
export function castPlan(plan: ChannelPlan, port: number): ChannelPlan {
  return {
    ...plan,
    protocol: 'asn1-tcp',
    role: 'connect',
    address: { host: '127.0.0.1', port },
    answering: false,
    continues: false,
    numbered: false,
    gap: 0,
    send: plan.send.map((signal) => ({ ...signal, deadband: undefined })),
  };
}

/** Its model takes one step from event to event, which lie `interval` seconds of its clock apart. */
export function cast(
  real: Component,
  executable: Executable,
  channels: ChannelPlan[],
  interval: number,
): { component: Component; model: Model } {
  const { sync, experiment } = real;
  // Neither time is whole: V8 gives an object another shape once a field that held only whole numbers gets a fraction.
  const step = 0.9 * Math.min(real.solver.maxStep, sync.mode === 'periodic' ? sync.period : sync.horizon);
  const start = step / 3;
  const method = real.solver.method.startsWith('cvode') ? 'auto' : real.solver.method;
  // A clone has the inner shapes of the real one, which came as a message.
  const component = structuredClone<Component>({
    ...real,
    solver: { ...real.solver, eventScan: step, method },
    channels,
    speed: step / interval,
    sync: sync.mode === 'periodic' ? { ...sync, period: step } : { ...sync, horizon: step },
    experiment: { ...experiment, start, stop: experiment.stop === undefined ? undefined : start + endless * step },
  });
  const setup = { ...component, executable: standIn(executable), looksAhead: sync.mode === 'predictive' };
  return { component, model: loadModel(setup, () => undefined) };
}

function anyValue({ type }: Signal, real: number): Value {
  const kind = elementary[type.name];
  const scalar = kind.kind === 'text' ? '' : kind.kind === 'real' ? real : 'bytes' in kind && kind.bytes === 8 ? 0n : 0;
  return type.length === undefined ? scalar : Array<typeof scalar>(type.length).fill(scalar);
}

/** A message that the channel takes. */
export function anyInput({ receive }: ChannelPlan): Buffer {
  const encode = messageEncoder(receive.map(({ type }) => type));
  return encode(receive.map((signal) => anyValue(signal, Math.random())));
}
