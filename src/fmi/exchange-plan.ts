import { inWords } from '../base/words';
import { wholeOf } from './array-sizes';
import type { Connection, SystemStructure, Terminal } from './description';
import { interfaceOf, nameOf } from './system';

/**
 * How a member answers a new input: in an event; in a tiny step, which is all that Co-Simulation without an event
 * mode allows; or not before its next step.
 */
export type Reaction = 'event' | 'tiny step' | 'next step';

/** The order of one exchange of values. It follows from the direct dependencies and the names, never from the file. */
export interface ExchangePlan {
  reactions: Reaction[];
  /** The members that are written, in turn. Each gets the inputs that are ready, and may come again for the rest. */
  turns: { member: number; connections: Connection[] }[];
  /** Sources first, and in a loop the plant. */
  startOrder: number[];
  /** The members with states and no direct dependency. Their own events come before the exchange. */
  plants: Set<number>;
  warnings: string[];
  /** Why the system cannot run. */
  error?: string;
}

const list = (names: string[]): string => inWords([...new Set(names)].sort());

class Planner {
  private readonly inbound: Connection[][];
  private readonly outbound: Connection[][];
  readonly reactions: Reaction[];

  constructor(
    private readonly system: SystemStructure,
    kind: string,
  ) {
    const { members, connections } = system;
    [this.inbound, this.outbound] = [members.map(() => []), members.map(() => [])];
    for (const connection of connections.filter(({ to }) => to.variable.causality === 'input')) {
      this.inbound[connection.to.member]!.push(connection);
      this.outbound[connection.from.member]!.push(connection);
    }
    this.reactions = members.map((member, i) => {
      const { hasEventMode, hasVariableStep } = member.description.interfaces.cs ?? {};
      if (interfaceOf(member, kind) === 'me' || hasEventMode) return 'event';
      // Without a declaration, only a discrete output is taken for a controller's.
      const answers = ({ from }: Connection): boolean =>
        this.causes(from).length > 0 &&
        (from.variable.dependsOn !== undefined || from.variable.variability !== 'continuous');
      return hasVariableStep && this.outbound[i]!.some(answers) ? 'tiny step' : 'next step';
    });
  }

  /** The connections that may change a variable in the same instant. */
  private causes({ member, variable }: Terminal): Connection[] {
    const { dependsOn, variability } = variable;
    if (variability === 'constant' || variability === 'fixed') return [];
    return this.inbound[member]!.filter(({ to }) => dependsOn?.includes(wholeOf(to.variable).name) ?? true);
  }

  private awaited({ from }: Connection): Connection[] {
    return this.reactions[from.member] === 'next step' ? [] : this.causes(from);
  }

  isPlant(member: number): boolean {
    const { stateCount } = this.system.members[member]!.description;
    return stateCount > 0 && this.outbound[member]!.every(({ from }) => this.causes(from).length === 0);
  }

  /** Those that are most like a plant come first. */
  private ranked(members: Iterable<number>): number[] {
    const score = (member: number): number => {
      const outputs = this.outbound[member]!.map(({ from }) => from);
      const isDirect = outputs.some((it) => this.causes(it).length > 0);
      const isContinuous = outputs.some(({ variable }) => variable.variability === 'continuous');
      return (
        4 * Number(isDirect) +
        2 * Number(this.system.members[member]!.description.stateCount === 0) +
        Number(!isContinuous)
      );
    };
    const keys = [...new Set(members)].map((member) => ({
      member,
      score: score(member),
      name: this.system.members[member]!.name,
    }));
    return keys.sort((a, b) => a.score - b.score || (a.name < b.name ? -1 : 1)).map(({ member }) => member);
  }

  /** A loop that `start` waits for, where all that are left wait for something. */
  private loopBehind<T>(start: T, before: (it: T) => T): T[] {
    const way = new Set<T>();
    let at = start;
    for (; !way.has(at); at = before(at)) way.add(at);
    return [...way].slice([...way].indexOf(at));
  }

  turns(): ExchangePlan['turns'] {
    const turns: ExchangePlan['turns'] = [];
    const left = new Set(this.inbound.flat());
    const waitsFor = new Map([...left].map((connection) => [connection, this.awaited(connection)]));
    const blocker = (connection: Connection): Connection | undefined =>
      waitsFor.get(connection)!.find((it) => left.has(it));
    const order = this.ranked(this.inbound.keys());
    while (left.size > 0) {
      const own = (member: number): Connection[] => this.inbound[member]!.filter((it) => left.has(it));
      const take = (member: number, connections: Connection[]): void => {
        turns.push({ member, connections });
        for (const connection of connections) left.delete(connection);
      };
      const count = turns.length;
      for (const member of order) if (own(member).length > 0 && !own(member).some(blocker)) take(member, own(member));
      if (turns.length > count) continue;

      const awaited = new Set([...left].flatMap((it) => waitsFor.get(it)!));
      const ready = (member: number): Connection[] => own(member).filter((it) => !blocker(it));
      const partial = order.find((member) => ready(member).some((it) => awaited.has(it)));
      if (partial !== undefined) take(partial, ready(partial));
      else {
        // The loop is entered at the outputs of its plant, as they are.
        const loop = this.loopBehind(order.flatMap(own).find(blocker)!, (it) => blocker(it)!);
        const [plant] = this.ranked(loop.map(({ from }) => from.member));
        for (const connection of this.outbound[plant!]!) waitsFor.set(connection, []);
      }
    }
    return turns;
  }

  startOrder(): number[] {
    const order = this.ranked(this.inbound.keys());
    const sources = order.map((): Connection[] => []);
    for (const connection of this.system.connections) sources[connection.to.member]!.push(connection);
    const started = new Set<number>();
    const missing = (member: number): number[] =>
      sources[member]!.map(({ from }) => from.member).filter((it) => it !== member && !started.has(it));
    while (started.size < order.length) {
      const { size } = started;
      for (const member of order) if (missing(member).length === 0) started.add(member);
      if (started.size > size) continue;
      const loop = this.loopBehind(
        order.find((it) => !started.has(it))!,
        (it) => this.ranked(missing(it))[0]!,
      );
      const needsNone = (member: number): boolean =>
        sources[member]!.every(({ from, to }) => to.variable.causality === 'input' || started.has(from.member));
      started.add(this.ranked(loop).find(needsNone) ?? loop[0]!);
    }
    return [...started];
  }

  /** A loop that the FMUs themselves declare, through one that cannot be iterated. */
  unsolvableLoop(): Connection[] | undefined {
    const left = new Set(this.inbound.flat().filter(({ from }) => from.variable.dependsOn !== undefined));
    const before = (connection: Connection): Connection[] => this.causes(connection.from).filter((it) => left.has(it));
    for (const first of [...left].filter(({ from }) => this.reactions[from.member] !== 'event')) {
      const reachedFrom = new Map(before(first).map((it) => [it, first]));
      for (const [at] of reachedFrom)
        for (const next of before(at)) if (!reachedFrom.has(next)) reachedFrom.set(next, at);
      if (reachedFrom.has(first)) return this.loopBehind(first, (it) => reachedFrom.get(it)!);
    }
    return undefined;
  }

  warnings(): string[] {
    const late = (reaction: Reaction): string[] =>
      this.outbound.flatMap((own, member) =>
        this.reactions[member] === reaction && own.some(({ from }) => this.causes(from).length > 0)
          ? this.system.members[member]!.name
          : [],
      );
    const advice = 'Model Exchange, or FMI 3 with an event mode, reacts in the same instant.';
    return [
      ['tiny step', `gets a step of 0.2 µs to react to its inputs, and lags one step if it ignores that`],
      ['next step', `lags one step wherever an output follows an input directly`],
    ].flatMap(([reaction, what]) => {
      const names = late(reaction as Reaction);
      return names.length > 0
        ? `${names.length > 1 ? 'Each of ' : ''}${list(names)} is Co-Simulation without an event mode, so it ${what!}. ${advice}`
        : [];
    });
  }
}

/** `kind` is the interface that the members prefer. */
export function planExchange(system: SystemStructure, kind: string): ExchangePlan {
  const planner = new Planner(system, kind);
  const loop = planner.unsolvableLoop()?.flatMap(({ from, to }) => [nameOf(system, from), nameOf(system, to)]);
  return {
    reactions: planner.reactions,
    turns: planner.turns(),
    startOrder: planner.startOrder(),
    plants: new Set([...system.members.keys()].filter((member) => planner.isPlant(member))),
    warnings: planner.warnings(),
    error:
      loop &&
      `${list(loop)} form an algebraic loop, and Co-Simulation without an event mode cannot be iterated. Break the loop, or use Model Exchange.`,
  };
}
