import { BadInput, Failure } from '../../base/failure';
import type { Value } from '../../base/value';
import type { News } from '../../engine/protocol';
import { canReceive, flows, type Variable } from '../../fmi/description/description';
import type { LiveDevices } from '../../forte/watching/live-devices';
import type { CheckedMapping } from '../../mapping/check';
import { VariableIndex } from '../../mapping/resolve/variable-index';
import type { Notice } from '../../records/journal/notices';
import type { Debugger } from '../debugging/debugger';
import type { EngineProcess } from '../engine-process';
import type { BuiltinVariables } from './builtin-variables';
import type { LiveLoop, LiveVariable } from './live-loop';

function plantVariable(variable: Variable): LiveVariable {
  const { name, type, unit, storage, items } = variable;
  return {
    name,
    side: 'plant',
    type,
    unit,
    isContinuous: flows(variable),
    isSettable: canReceive(variable) && storage !== 'Clock',
    items: items?.map((it) => it.name),
  };
}

function forteVariables({ probes }: LiveDevices): LiveVariable[] {
  return probes.all().map(({ name, ports: [port] }) => {
    const { kind, type = 'ANY', block } = port!;
    return {
      name,
      side: 'controller',
      type: kind === 'state' ? 'ECC' : kind === 'event' ? 'DINT' : type,
      isContinuous: false,
      isSettable: kind === 'data',
      items: kind === 'state' ? block.body?.source?.behaviour?.states.map((it) => it.name) : undefined,
    };
  });
}

/** The way into one run. It is made before the run, which hands it its engine and its controller as they come. */
export class LiveRun implements LiveLoop {
  readonly can: LiveLoop['can'];
  readonly changes: LiveLoop['changes'];
  readonly forced = new Map<string, string>();
  isPaused = false;
  /** Set before `attach`. */
  builtin: BuiltinVariables | undefined;
  /** Set once FORTE's resources run. */
  fortes: LiveDevices | undefined;
  private engine: EngineProcess | undefined;
  private readonly index: VariableIndex;
  private time: number;
  private wantsPause = false;
  private markKnown!: () => void;
  /** Settles when the controller's variables are known, or never will be. */
  private readonly known = new Promise<void>((resolve) => (this.markKnown = resolve));

  /** `changed` is called when it pauses or goes on, and when a pin is forced or released. */
  constructor(
    private readonly checked: CheckedMapping,
    controller: 'external' | 'builtin' | 'forte',
    private readonly changed: () => void = () => undefined,
    private readonly debug?: Debugger,
  ) {
    const isOwn = controller !== 'external';
    this.can = { pause: controller === 'builtin', force: isOwn, readController: isOwn };
    if (controller === 'builtin') this.changes = (names) => this.fetchChanges(names);
    this.index = new VariableIndex(checked.fmu, [...checked.component.experiment.values]);
    this.time = checked.component.experiment.start;
    if (!isOwn) this.markKnown();
  }

  /** Before the engine of a loop is launched. It has no `speed` in virtual time. */
  prepare(engine: EngineProcess, speed: number | undefined): void {
    const { builtin } = this;
    if (!builtin) return;
    const variableOf = (name: string): number | undefined => builtin.names.find(name)?.variable;
    const isForced = (name: string): boolean =>
      [...this.forced.keys()].some((it) => variableOf(it) === variableOf(name));
    this.debug?.prepare(engine, builtin, isForced, speed);
  }

  /** The engine has its task. */
  attach(engine: EngineProcess): void {
    this.engine = engine;
    engine.onNotice = (notice) => this.hear(notice);
    if (this.wantsPause) this.pause();
    if (this.builtin) this.markKnown();
  }

  attachFortes(fortes: LiveDevices): void {
    this.fortes = fortes;
    this.markKnown();
  }

  /** The run is over, or could not begin. */
  end(): void {
    this.engine = undefined;
    this.debug?.end();
    this.isPaused = false;
    this.forced.clear();
    this.markKnown();
  }

  async variables(): Promise<LiveVariable[]> {
    await this.known;
    const ofController = this.builtin?.list() ?? (this.fortes ? forteVariables(this.fortes) : []);
    const { fmu, component } = this.checked;
    // A mapping may name an alias, or one element of an array.
    const ofPlant = new Map([...fmu.description.variables, ...component.variables].map((it) => [it.name, it]));
    return [...[...ofPlant.values()].map(plantVariable), ...ofController];
  }

  async read(names: string[]): Promise<{ time: number; values: (Value | undefined)[] }> {
    const { engine, builtin, fortes } = this;
    const variables = names.map((name) => this.index.find(name));
    const parts = names.map((name, i) => (variables[i] ? undefined : builtin?.names.find(name)));
    const [answer, ofFortes] = await Promise.all([
      engine?.ask('read', {
        plant: variables.filter((variable) => variable !== undefined),
        controller: parts.flatMap((part) => part?.variable ?? []),
      }),
      fortes?.read(names.filter((_, i) => !variables[i])),
    ]);
    this.time = answer?.time ?? this.time;
    const next = { plant: 0, controller: 0 };
    const values = names.map((_, i) => {
      if (variables[i]) return answer?.plant[next.plant++];
      if (ofFortes) return ofFortes[next.controller++];
      return parts[i] && answer && builtin!.valueOf(parts[i], answer.controller[next.controller++]!);
    });
    return { time: this.time, values };
  }

  async force(name: string, text: string | undefined): Promise<void> {
    if (!this.can.force) throw new Failure("An outside controller's pins cannot be forced from here.");
    await this.known;
    const { engine, builtin, fortes } = this;
    if (!engine) throw new Failure('The run has ended.');
    if (builtin) {
      const part = builtin.names.find(name);
      if (!part) throw new BadInput(builtin.names.unknown(name, []));
      if (part.path.length > 0) throw new BadInput('Only a whole pin can be forced, and no member or element of it.');
      const value = text === undefined ? undefined : builtin.parse(part, text);
      await engine.ask('force', { variable: part.variable, value });
    } else await fortes!.force(name, text);
    if (text === undefined) this.forced.delete(name);
    else this.forced.set(name, text);
    this.changed();
  }

  pause(): void {
    this.wantsPause = this.can.pause;
    if (this.can.pause) this.engine?.send({ kind: 'pause', isPaused: true });
  }

  resume(): void {
    this.wantsPause = false;
    if (this.debug) this.debug.go();
    else this.engine?.send({ kind: 'pause', isPaused: false });
  }

  private async fetchChanges(names: string[]): ReturnType<NonNullable<LiveLoop['changes']>> {
    const { engine, builtin } = this;
    const known = names.flatMap((name) => {
      const part = builtin?.names.find(name);
      return part ? { name, part } : [];
    });
    const answer = await engine?.ask('changes', { controller: known.map(({ part }) => part.variable) });
    return new Map(
      answer?.map((changes, i) => {
        const { name, part } = known[i]!;
        return [name, changes.map(([time, it]) => [time, it === undefined ? it : builtin!.valueOf(part, it)])];
      }),
    );
  }

  private hear(notice: Notice): void {
    if (notice.kind === 'debug') this.debug?.hear(notice.news as News);
    if (notice.kind !== 'status' || this.isPaused === Boolean(notice.status.isPaused)) return;
    this.isPaused = !this.isPaused;
    this.changed();
  }
}
