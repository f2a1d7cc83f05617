import { Failure } from '../../base/failure';
import { inWords } from '../../base/text/words';
import type { Scalar, Value } from '../../base/value';
import { isFloatType, type Variable } from '../../fmi/description/description';
import type { Reader, Writer } from '../../fmi/instance';
import type { Turn } from '../../ssp/exchange-plan';
import type { Wire, Wires } from './wire';

/** A loop has settled when its values change by less than this part of their size. */
const tolerance = 1e-12;
/** Reals only come closer with each round, so a loop with them gets more. */
const maxRounds = { real: 20_000, discrete: 1000 };
/** The progress of a loop is judged over so many laps, since its values may swing. */
const lapsPerCheck = 4;
const leastShare = 1 / 64;

/** A member as the connections see it. */
export interface Terminals {
  reader(variables: readonly Variable[]): Reader;
  writer(variables: readonly Variable[]): Writer;
  mayRead(): boolean;
  mayWrite(): boolean;
}

interface Bundle<Access> {
  member: Terminals;
  wires: Wire[];
  access: Access;
  values: Value[];
}

function distance(a: Value, b: Value): number {
  if (!Array.isArray(a)) return Math.abs((a as number) - (b as number));
  return a.reduce((most: number, it, i) => Math.max(most, distance(it, (b as Scalar[])[i]!)), 0);
}

function isClose(a: Value, b: Value): boolean {
  if (Array.isArray(a)) return a.every((it, i) => isClose(it, (b as Scalar[])[i]!));
  return a === b || distance(a, b) <= tolerance * (Math.min(Math.abs(a as number), Math.abs(b as number)) + 1e-3);
}

function partWay(from: Value, to: Value, share: number): Value {
  if (Array.isArray(from)) return from.map((it, i) => partWay(it, (to as Scalar[])[i]!, share) as Scalar);
  return Number.isFinite(from) ? (from as number) + share * ((to as number) - (from as number)) : to;
}

const isReal = ({ connection }: Wire): boolean => isFloatType(connection.to.variable.storage);

function differs(wire: Wire, isExact: boolean): boolean {
  if (!wire.isPending) return false;
  return isExact || wire.held === undefined || !isReal(wire) || !isClose(wire.offered!, wire.held);
}

/** Whether one of a member's inputs has to move, and all have a value to move to. */
function isDue(wires: readonly Wire[], isExact: boolean): boolean {
  let hasNews = false;
  for (let i = 0; i < wires.length && !hasNews; i++) hasNews = differs(wires[i]!, isExact);
  for (let i = 0; i < wires.length && hasNews; i++) hasNews = wires[i]!.hasOffer;
  return hasNews;
}

/** Carries the values of one turn. It reads all outputs before it sets any input, so no member comes first. */
export class Passage {
  readonly wires: Wire[];
  private readonly isLoop: boolean;
  private readonly sources: Bundle<Reader>[];
  private readonly targets: Bundle<Writer>[];
  /** Whether `pass` has set an input. */
  hasWritten = false;

  constructor({ connections, isLoop }: Turn, wires: Wires, members: readonly Terminals[]) {
    this.wires = connections.map((connection) => wires.get(connection)!);
    this.isLoop = isLoop;
    const bundles = <Access>(
      end: 'from' | 'to',
      make: (of: Terminals, its: Variable[]) => Access,
    ): Bundle<Access>[] => {
      const byMember = new Map<Terminals, Wire[]>();
      for (const wire of this.wires) {
        const member = members[wire.connection[end].member]!;
        if (!byMember.has(member)) byMember.set(member, []);
        byMember.get(member)!.push(wire);
      }
      return Array.from(byMember, ([member, own]) => {
        const variables = own.map(({ connection }) => connection[end].variable);
        return { member, wires: own, access: make(member, variables), values: [] };
      });
    };
    this.sources = bundles('from', (member, variables) => member.reader(variables));
    this.targets = bundles('to', (member, variables) => member.writer(variables));
  }

  /**
   * Returns false for a loop that does not settle. Unless `isExact`, a real that has changed by less than the
   * tolerance stays as it is.
   */
  pass(isExact: boolean): boolean {
    this.hasWritten = false;
    const hasNews = this.gather();
    if (this.isLoop) return this.iterate(isExact && hasNews);
    this.deliver(isExact, 1);
    return true;
  }

  /** Passes at a solver's trial point. Returns why that failed, if it did; a loop then has the values from before. */
  attempt(): Failure | undefined {
    const { wires } = this;
    const before = this.isLoop ? wires.map(({ held }) => held!) : undefined;
    let fault = this.pass(true) ? undefined : this.unsettled();
    for (const wire of wires) fault ??= wire.fault;
    if (fault && before) this.force((wire) => before[wires.indexOf(wire)]!);
    return fault;
  }

  /** Returns whether an output has changed. */
  private gather(): boolean {
    let hasNews = false;
    for (const { member, wires, access: read, values } of this.sources) {
      if (!member.mayRead()) continue;
      read(values);
      for (let i = 0; i < wires.length; i++) if (wires[i]!.offer(values[i]!)) hasNews = true;
    }
    return hasNews;
  }

  /** Moves the inputs by `share` of the way to what is offered. Returns whether any had to move. */
  private deliver(isExact: boolean, share: number): boolean {
    let hasMoved = false;
    for (const { member, wires, access: write, values } of this.targets) {
      if (!isDue(wires, isExact) || !member.mayWrite()) continue;
      for (let i = 0; i < wires.length; i++) {
        const wire = wires[i]!;
        const isDamped = share < 1 && wire.held !== undefined && isReal(wire);
        values[i] = isDamped ? (wire.held = partWay(wire.held!, wire.offered!, share)) : wire.accept();
      }
      write(values);
      this.hasWritten = hasMoved = true;
    }
    return hasMoved;
  }

  /** The largest step that a real has yet to take. */
  private gap(): number {
    const open = this.wires.filter((wire) => isReal(wire) && wire.held !== undefined && differs(wire, true));
    return open.reduce((most, { offered, held }) => Math.max(most, distance(offered!, held!)), 0);
  }

  /**
   * A loop that exists only because the FMUs do not declare their dependencies is through after one lap. A true one
   * goes on, and takes shorter steps whenever it has not come closer.
   */
  private iterate(isExact: boolean): boolean {
    const lap = this.wires.length;
    const lastRound = lap + maxRounds[this.wires.some(isReal) ? 'real' : 'discrete'];
    let [share, gap, lastGap] = [1, 0, Infinity];
    for (let round = 1; this.deliver(isExact && round <= lap, share); round++) {
      this.gather();
      if (round <= lap) continue;
      gap = Math.max(gap, this.gap());
      if (round >= lastRound || gap > 1e150) return false;
      if (round % (lapsPerCheck * lap) !== 0) continue;
      if (gap > 0 && gap >= lastGap) share = Math.max(share / 2, leastShare);
      [gap, lastGap] = [0, gap];
    }
    return true;
  }

  /** Gives each input the value that `valueOf` has for it. */
  force(valueOf: (wire: Wire) => Value): void {
    for (const wire of this.wires) wire.offered = valueOf(wire);
    this.deliver(true, 1);
  }

  get inputNames(): string {
    return inWords(this.wires.map(({ name }) => name).sort());
  }

  unsettled(): Failure {
    return new Failure(
      `The algebraic loop through ${this.inputNames} does not settle. Put a state or a delay into it.`,
    );
  }
}
