import { once } from 'node:events';
import { createServer, type AddressInfo, type Server } from 'node:net';
import type { Clock } from '../../../base/clock';
import { removeScratch, temporaryFolder } from '../../../base/files';
import { emptyTag } from '../../../channels/asn1/tags';
import { asn1Channel } from '../../../channels/protocols';
import type { Executable } from '../../../fmi/archive/executable';
import type { ChannelPlan, Component } from '../../../mapping/resolve/component';
import { JournalWriter } from '../../../records/journal/journal-writer';
import { Engine, type Surroundings } from '../engine';
import type { LinuxSockets } from '../linux-sockets';
import { anyInput, cast, castChannels, castPlan } from './cast';

/** In real seconds: how long a scene lasts, and how far its events lie apart. */
interface Scene {
  duration: number;
  interval: number;
}

/** Only here does the engine sleep, collect its garbage and have the understudy play. */
const calm: Scene = { duration: 0.03, interval: 0.005 };
const busy: Scene = { duration: 0.12, interval: 0.0003 };
/** V8 sees every way before it compiles any, and the last scene leaves it time to finish. */
const scenes = [calm, busy, busy, calm];

/** A controller on loopback that answers, and sends inputs of its own. */
function partner(plan: ChannelPlan, clock: Clock, interval: number, sockets: LinuxSockets | undefined): Server {
  const { send, receive, acknowledged } = plan;
  let inputs = 0;
  return createServer({ noDelay: true }, (socket) => {
    const speak = clock.alarm(() => {
      socket.write(anyInput(plan));
      // A real input mostly finds the engine in a nap, and else comes through Node.
      if (++inputs % 4 !== 0) sockets?.nap(0);
      speak.set(clock.now() + interval, true);
    });
    socket.on('error', () => undefined).on('close', () => speak.cancel());
    socket.on('data', () => acknowledged && send.length > 0 && socket.write(Buffer.of(emptyTag)));
    if (receive.length > 0) speak.set(0);
  }).listen(0, '127.0.0.1');
}

export type Timing = Pick<Surroundings, 'clock' | 'expectInputs'>;

interface Stage {
  component: Component;
  executable: Executable;
  /** Makes a new one. */
  timing(): Timing;
  sockets: LinuxSockets | undefined;
  scratch: string;
}

async function perform(stage: Stage, { duration, interval }: Scene, folder: string): Promise<void> {
  const { component: real, executable, sockets } = stage;
  const { clock, expectInputs } = stage.timing();
  const plans = castChannels(real);
  const servers = plans.map((plan) => partner(plan, clock, interval, sockets));
  try {
    await Promise.all(servers.map((server) => once(server, 'listening')));
    const channels = plans.map((plan, i) => castPlan(plan, (servers[i]!.address() as AddressInfo).port));
    const { component, model } = cast(real, executable, channels, interval);
    const recorder = new JournalWriter(folder);
    await new Promise<void>((ended) => {
      // The keys are those of a real run's, and in their order, so the object has its shape.
      const engine = new Engine(component, model, {
        clock,
        test: undefined,
        expectInputs,
        createChannel: (plan) => asn1Channel(plan, sockets),
        recorder,
        isHeld: false,
        ended,
      });
      engine.run();
      setTimeout(() => engine.abandon(), 1000 * duration);
    });
    recorder.close();
  } finally {
    for (const server of servers) server.close();
  }
}

/**
 * Runs the component for a moment with stand-ins for its FMU and its controller, so that its code is compiled before
 * the first real event. Each scene has a cast of its own, so that the compiler counts on none. It still
 * drops some code for the real one.
 */
export async function rehearse(stage: Stage): Promise<void> {
  for (const scene of scenes) {
    const folder = temporaryFolder('rehearsal-', stage.scratch);
    // One that fails has cost only speed.
    await perform(stage, scene, folder).catch(() => undefined);
    removeScratch(folder);
  }
}
