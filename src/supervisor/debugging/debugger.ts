import type { Place, Position } from '../../base/diagnostic';
import { Failure, firstErrorOf } from '../../base/failure';
import { significant } from '../../base/value';
import type { Trouble } from '../../controller/builtin/host';
import type { Letter, News, Order, Step, Stop } from '../../engine/protocol';
import { Mailbox } from '../../records/journal/mailbox';
import type { EngineProcess } from '../engine-process';
import type { BuiltinVariables } from '../live/builtin-variables';
import { bind, logText, type BoundBreakpoint, type Breakpoint, type BreakpointRequest } from './breakpoints';
import { callStack, type StackFrame } from './call-stack';
import { Expressions } from './expressions';
import { Inspector, type Entry, type Viewpoint } from './inspector';
import { SourcePoints } from './source-points';

export interface DebugListener {
  stopped(stop: Stop): void;
  /** Also when someone else has let it go on. */
  continued(): void;
  /** The controller has been compiled, so a breakpoint has its position or its problem. */
  bound(breakpoint: Breakpoint): void;
  logged(text: string, place: Place): void;
}

/**
 * The variables of a model that cannot interpolate are read after every step, to have a value at any stop. A loop that
 * keeps pace has time for so many values in a real second. Any loop follows the `fewest`.
 */
const followed = { fewest: 2000, perSecond: 3_000_000 };

/** What there is once the controller has been compiled. */
interface Target {
  engine: EngineProcess;
  mailbox: Mailbox<Letter | Order>;
  points: SourcePoints;
  expressions: Expressions;
  inspector: Inspector;
}

/** Debugs one run with the built-in controller. It is made before the run, and takes breakpoints from then on. */
export class Debugger {
  /** Where the loop stands, while it does. */
  stop: Stop | undefined;
  private readonly breakpoints = new Map<string, BoundBreakpoint[]>();
  private troubles: Trouble['kind'][] = [];
  private lastId = 0;
  private target: Target | undefined;

  constructor(private readonly listener: DebugListener) {}

  /** Replaces those of a file. One that is as before keeps its id, and its count of hits. */
  setBreakpoints(file: string, requests: readonly BreakpointRequest[]): Breakpoint[] {
    const keyOf = ({ line, column, condition, hitCondition, logMessage }: BreakpointRequest): string =>
      JSON.stringify([line, column, condition, hitCondition, logMessage]);
    const ids = new Map(this.breakpoints.get(file)?.map(({ request, id }) => [keyOf(request), id]));
    const breakpoints = requests.map((request) =>
      this.bound({ id: ids.get(keyOf(request)) ?? ++this.lastId, file, request, traps: [] }),
    );
    this.breakpoints.set(file, breakpoints);
    this.sendTraps();
    return breakpoints;
  }

  stopAt(troubles: Trouble['kind'][]): void {
    this.troubles = troubles;
    this.sendTraps();
  }

  /** Where a breakpoint can be, within these lines. */
  positions(file: string, firstLine: number, lastLine: number): Position[] {
    return this.target?.points.starts(file, firstLine, lastLine) ?? [];
  }

  /** It does nothing unless the loop stands, so that a second click cannot pass a stop that nobody has seen. */
  go(step?: Step): void {
    if (!this.stop) return;
    this.stop = undefined;
    this.post({ kind: 'go', step });
    // The journal is read sooner while an answer is awaited, and this one comes at the next stop or instant.
    if (step) void this.target?.engine.ask('waiting', undefined);
    this.listener.continued();
  }

  stack(): StackFrame[] {
    if (!this.stop) return [];
    const { program, plant } = this.running.expressions;
    return callStack(this.stop, program, plant.document.place(['system']));
  }

  /** `frame` is an index in the `stack`. */
  scopes(frame: number): Entry[] {
    return this.running.inspector.scopes(this.viewpoint(frame));
  }

  /** Without a frame, or while the loop runs, only the full names count. */
  evaluate(text: string, frame: number | undefined): Promise<Entry> {
    return this.running.inspector.evaluate(text, this.viewpoint(frame));
  }

  isOfPlant(name: string, frame: number | undefined): boolean {
    return this.running.expressions.find(name, this.viewpoint(frame)?.layout)?.source.kind === 'plant';
  }

  /** To be called before the engine is launched, which then finds the breakpoints before its first instant. */
  prepare(
    engine: EngineProcess,
    builtin: BuiltinVariables,
    isForced: (name: string) => boolean,
    speed = Infinity,
  ): void {
    const expressions = new Expressions(builtin);
    const inspector = new Inspector(expressions, {
      ask: async (about, given) => {
        const answer = await engine.ask(about, given);
        if (answer === undefined && (about !== 'write' || !this.target)) throw new Failure('The run has ended.');
        return answer!;
      },
      set: (assignment) => this.post({ kind: 'set', assignment }),
      isForced,
    });
    const [mailbox, points] = [new Mailbox<Letter | Order>(engine.scratch), new SourcePoints(expressions.program)];
    this.target = { engine, mailbox, points, expressions, inspector };
    engine.divert = (order) => this.diverted(order);

    const { fmu, component } = expressions.plant;
    if (component.interface !== 'me' || fmu.description.system) {
      const variables = fmu.description.variables.filter(({ causality }) => causality !== 'independent');
      const stepTime = component.solver.maxStep / speed;
      const count = Math.max(followed.fewest, followed.perSecond * stepTime);
      this.post({ kind: 'follow', variables: variables.slice(0, count) });
    }
    for (const [file, waiting] of this.breakpoints) {
      const breakpoints = waiting.map((it) => this.bound(it));
      this.breakpoints.set(file, breakpoints);
      for (const breakpoint of breakpoints) this.listener.bound(breakpoint);
    }
    this.sendTraps();
  }

  hear(news: News): void {
    if (news.kind === 'stopped') return this.listener.stopped((this.stop = news.stop));
    const breakpoint = this.all.find(({ id }) => id === news.breakpoint);
    if (!breakpoint?.position) return;
    const { file, position } = breakpoint;
    const text = `${significant(news.time, 10)} s, ${news.block}: ${logText(breakpoint, news.layout, news.computed)}`;
    this.listener.logged(text, { file, range: { start: position, end: position } });
  }

  end(): void {
    this.target = this.stop = undefined;
  }

  private get running(): Target {
    if (!this.target) throw new Failure('The loop is not running.');
    return this.target;
  }

  private get all(): BoundBreakpoint[] {
    return [...this.breakpoints.values()].flat();
  }

  private viewpoint(frame: number | undefined): Viewpoint {
    const call = frame === undefined ? undefined : this.stop?.calls[frame];
    return call && { ...call, call: frame! };
  }

  private bound(breakpoint: BoundBreakpoint): BoundBreakpoint {
    return this.target ? bind(breakpoint, this.target.points, this.target.expressions) : breakpoint;
  }

  private sendTraps(): void {
    this.post({ kind: 'traps', traps: this.all.flatMap(({ traps }) => traps), troubles: this.troubles });
  }

  private post(letter: Letter): void {
    this.target?.mailbox.post(letter);
    this.target?.engine.send({ kind: 'mail' });
  }

  /** All orders after the task take the mailbox too, so that they keep their order and reach a halted engine. */
  private diverted(order: Order): Order {
    const { target } = this;
    if (!target || order.kind === 'mail' || 'executable' in order) return order;
    try {
      target.mailbox.post(order);
      return { kind: 'mail' };
    } catch (error) {
      target.engine.fail(firstErrorOf(error).message);
      return order;
    }
  }
}
