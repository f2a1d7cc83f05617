import type { Failure } from '../../base/failure';
import type { Variable } from '../../fmi/description/description';
import { joinCalls, type Calls, type Doubles } from '../../fmi/calls';
import type { Turn } from '../../ssp/exchange-plan';
import type { Passage } from '../system/passage';
import type { Wire } from '../system/wire';
import type { JoinedMember } from './joined-member';

/** The ends that one member has of a turn's connections. */
interface Ends {
  member: JoinedMember;
  wires: Wire[];
  variables: Variable[];
  doubles: Doubles;
}

interface Target {
  member: JoinedMember;
  set: Calls;
  /** One of its inputs has changed. */
  isDue: boolean;
}

/** A connection, from a cell that its source is read into to one that its target is set from. */
interface Lead {
  wire: Wire;
  from: Float64Array;
  fromAt: number;
  to: Float64Array;
  toAt: number;
  /** What is on its way. */
  value: number;
  target: Target;
}

function endsOf(wires: Wire[], end: 'from' | 'to', members: ReadonlyMap<number, JoinedMember>): Ends[] | undefined {
  const indices = [...new Set(wires.map(({ connection }) => connection[end].member))];
  const all = indices.flatMap((index) => {
    const member = members.get(index)!;
    const own = wires.filter(({ connection }) => connection[end].member === index);
    const variables = own.map(({ connection }) => connection[end].variable);
    const doubles = member.fmu.doubles?.(variables);
    return doubles ? { member, wires: own, variables, doubles } : [];
  });
  return all.length === indices.length ? all : undefined;
}

/**
 * Makes the calls of a `Passage` at a solver's trial point, for a turn of single doubles and no loop. All its outputs
 * are read in one go, and all its inputs set in another.
 */
export class RealPassage {
  private readonly reads: Calls;
  private readonly writes: Calls;
  private readonly leads: Lead[];
  private readonly targets: Target[];

  private constructor(
    private readonly general: Passage,
    sources: Ends[],
    targets: Ends[],
  ) {
    this.reads = joinCalls(
      sources.flatMap(({ member, variables, doubles }) => [...member.callsBeforeReading(variables), doubles.get]),
    );
    this.writes = joinCalls(targets.map(({ doubles }) => doubles.set));
    this.targets = targets.map(({ member, doubles }) => ({ member, set: doubles.set, isDue: false }));
    const origins = new Map(
      sources.flatMap(({ wires, doubles: { cells, offsets } }) =>
        wires.map((wire, i) => [wire, { from: cells, fromAt: offsets[i]! }] as const),
      ),
    );
    this.leads = targets.flatMap(({ wires, doubles: { cells, offsets } }, k) =>
      wires.map((wire, i) => {
        const { from, fromAt } = origins.get(wire)!;
        return { wire, from, fromAt, value: NaN, to: cells, toAt: offsets[i]!, target: this.targets[k]! };
      }),
    );
  }

  static of(turn: Turn, general: Passage, members: ReadonlyMap<number, JoinedMember>): RealPassage | undefined {
    if (turn.isLoop) return undefined;
    const [sources, targets] = [endsOf(general.wires, 'from', members), endsOf(general.wires, 'to', members)];
    // Two names of one input would share a cell.
    if (targets?.some(({ doubles: { cells, offsets } }) => cells.length < offsets.length)) return undefined;
    return sources && targets && new RealPassage(general, sources, targets);
  }

  attempt(): Failure | undefined {
    const { leads, targets } = this;
    // What is out of the ordinary gets its words from the general passage.
    if (!this.reads.run() || !this.takeOutputs()) return this.general.attempt();
    let dueCount = 0;
    for (let i = 0; i < leads.length; i++) {
      const { wire, value, to, toAt, target } = leads[i]!;
      to[toAt] = value;
      if (!wire.carry(value) || target.isDue) continue;
      target.isDue = true;
      target.member.noteChange();
      dueCount++;
    }
    if (dueCount === targets.length) this.writes.run();
    else for (const { isDue, set } of targets) if (isDue) set.run();
    return undefined;
  }

  /** Reads the outputs, and sets nothing. Returns whether all inputs have their values already. */
  holds(): boolean {
    return this.reads.run() && this.takeOutputs() && this.leads.every(({ wire, value }) => wire.holds(value));
  }

  /** Returns false at a NaN. */
  private takeOutputs(): boolean {
    const { leads } = this;
    for (let i = 0; i < leads.length; i++) {
      const lead = leads[i]!;
      lead.target.isDue = false;
      lead.value = lead.wire.convertedReal(lead.from[lead.fromAt]!);
      if (Number.isNaN(lead.value)) return false;
    }
    return true;
  }
}
