import { Engine } from '../../src/engine/real-time/engine';
import { unpackExecutable } from '../../src/fmi/archive/executable';
import { loadMapping } from '../../src/mapping/check';
import { loadModel } from '../../src/simulation/load-model';
import { FakeClock } from './fake-clock';
import { entries, newFolder, writeMapping } from './files';

/** A peer on the fake clock. Its times count from when the rig was made, which is also when a prompt start happens. */
class FakeChannel {
  waitingFor: 'connection' | 'answer' | undefined = 'connection';
  problem = 'nobody is there';
  listener;
  readonly sent: { at: number; values }[] = [];
  connectsAt = 0;
  answerDelay = 0;
  onMessage = (_values) => void _values;

  constructor(
    private readonly plan,
    private readonly rig,
  ) {}

  open(listener) {
    this.listener = listener;
    this.connect(this.connectsAt);
  }

  connect(at) {
    this.rig.at(at, () => {
      this.waitingFor = undefined;
      this.listener.connected();
    });
  }

  disconnect(at) {
    this.rig.at(at, () => {
      this.waitingFor = 'connection';
      this.listener.disconnected();
    });
  }

  /** Messages that arrive together. */
  deliver(at, ...messages) {
    this.rig.at(at, () => this.listener.received(messages));
  }

  send(values) {
    this.sent.push({ at: this.rig.now, values });
    this.onMessage(values);
    if (!this.plan.acknowledged) return;
    this.waitingFor = 'answer';
    this.rig.at(this.rig.now + this.answerDelay, () => {
      if (this.waitingFor !== 'answer') return;
      this.waitingFor = undefined;
      this.listener.changed();
    });
  }

  isHeld = false;

  hold(isHeld) {
    this.isHeld = isHeld;
  }

  close() {}

  /** When each message left. */
  get times() {
    return this.sent.map(({ at }) => at);
  }

  column(index) {
    return this.sent.map(({ values }) => values[index]);
  }
}

const executables = new Map();

/** The model of a checked mapping, in this process. */
export async function loadComponent({ component, fmu }) {
  const key = `${fmu.file} ${component.interface}`;
  if (!executables.has(key)) executables.set(key, await unpackExecutable(fmu, component.interface, newFolder()));
  const { experiment, solver, sync } = component;
  return loadModel(
    { executable: executables.get(key), experiment, solver, looksAhead: sync.mode === 'predictive' },
    () => {},
  );
}

/**
 * A real engine and a real FMU in this process, on a fake clock and fake channels. `send` and `receive` make the
 * channels `out` and `in`; `cost` is the fake time that one derivative evaluation takes.
 */
export async function makeRig(model, { send = [], receive = [], link = {}, cost = 0, ...mapping }) {
  const channels = [
    send.length > 0 && { name: 'out', connect: '127.0.0.1:1', gap: 0, ...link, send: entries(...send) },
    receive.length > 0 && { name: 'in', connect: '127.0.0.1:2', receive: entries(...receive) },
  ].filter(Boolean);
  const { component, fmu } = await loadMapping(writeMapping(model, { channels, ...mapping }));
  const plant = await loadComponent({ component, fmu });

  const clock = new FakeClock();
  const origin = clock.now();
  const rig = {
    clock,
    get now() {
      return clock.now() - origin;
    },
    at: (time, happen) => clock.at(origin + time, happen),
    /** Each distributed event, with the variables' values by name. */
    events: [],
    outdated: [],
    warnings: [],
    sync: component.sync,
    status: undefined,
    ending: undefined,
    clockStart: undefined,
    out: undefined,
    in: undefined,
    engine: undefined,
    from: (source) => rig.events.filter((event) => event.source === source),
    run(seconds = 1000) {
      rig.engine.run();
      for (let passed = 0; passed < seconds && !rig.ending; passed++) clock.advance(Math.min(1, seconds - passed));
      return rig;
    },
  };

  if (cost > 0) {
    const { getDerivatives } = plant.fmu;
    plant.fmu.evaluate = undefined;
    plant.fmu.getDerivatives = (into) => {
      clock.time += cost;
      return getDerivatives(into);
    };
  }
  rig.engine = new Engine(component, plant, {
    clock,
    createChannel: (plan) => (rig[plan.name] = new FakeChannel(plan, rig)),
    ended: () => plant.close(),
    recorder: {
      event(record, values) {
        if (!values) rig.outdated.push({ ...record });
        else
          rig.events.push({
            ...record,
            ...Object.fromEntries(component.variables.map(({ name }, i) => [name, values[i]])),
          });
      },
      notice(notice) {
        if (notice.kind === 'warning') rig.warnings.push(notice.message);
        if (notice.kind === 'status') rig.status = notice.status;
        if (notice.kind === 'started') rig.clockStart = notice.clockOrigin - origin;
        if (notice.kind === 'ended') rig.ending = notice.ending;
      },
      flush() {},
    },
  });
  return rig;
}
