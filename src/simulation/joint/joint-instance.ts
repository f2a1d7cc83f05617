import type { Failure } from '../../base/failure';
import type { Value } from '../../base/value';
import { joinCalls, type Calls } from '../../fmi/calls';
import type { Variable } from '../../fmi/description/description';
import type { EventMode, ModelExchange, Reader, Writer } from '../../fmi/instance';
import type { Passage } from '../system/passage';
import type { JoinedMember } from './joined-member';

/** Connected members as one Model Exchange FMU. Each vector has those of the members, one after the other. */
export class JointInstance implements ModelExchange {
  readonly stateCount: number;
  readonly indicatorCount: number;
  readonly needsCompletedSteps: boolean;
  /** In the order of their states. */
  readonly members: JoinedMember[] = [];
  /** Those of the continuous connections. */
  readonly passages: Pick<Passage, 'attempt'>[] = [];
  /** The member of each variable that `reader` may be asked for. */
  readonly owners = new WeakMap<Variable, JoinedMember>();
  /** Why the connections had no values at the last point. */
  fault: Failure | undefined;
  private readonly scratch: Float64Array[];
  /** The calls of all members in one go. */
  private readonly moves: Calls;
  private readonly derives: Calls;
  private readonly slopes: Float64Array[];

  constructor(
    private readonly fmus: readonly ModelExchange[],
    /** Takes the members through an event that the system has not seen, since it was found only when its step was final. */
    private readonly exchangeWithin: () => void,
  ) {
    this.stateCount = fmus.reduce((sum, { stateCount }) => sum + stateCount, 0);
    this.indicatorCount = fmus.reduce((sum, { indicatorCount }) => sum + indicatorCount, 0);
    this.needsCompletedSteps = fmus.some(({ needsCompletedSteps }) => needsCompletedSteps);
    this.scratch = fmus.map(({ stateCount }) => new Float64Array(stateCount));
    const withStates = fmus.filter(({ stateCount }) => stateCount > 0);
    this.moves = joinCalls(fmus.map(({ prepared }) => prepared!.move));
    this.derives = joinCalls(withStates.map(({ prepared }) => prepared!.derive));
    this.slopes = withStates.map(({ prepared }) => prepared!.slopes);
  }

  readonly events: EventMode = {
    enter: (time) => {
      for (const member of this.members) member.openOwnEvent(time);
    },
    update: () => {
      const { members } = this;
      if (members.some(({ needsUpdate }) => needsUpdate)) this.exchangeWithin();
      return {
        again: false,
        terminate: members.some(({ terminated }) => terminated),
        nextEventTime: members.reduce((first, { nextEventTime }) => Math.min(first, nextEventTime), Infinity),
      };
    },
    leave: () => {
      for (const member of this.members) member.noteIndicators();
    },
  };

  setPoint(time: number, states: Float64Array): boolean {
    this.fault = undefined;
    let offset = 0;
    let isPlain = true;
    for (const member of this.members) {
      for (let i = 0; i < member.states.length; i++) member.states[i] = states[offset++]!;
      member.noteChange();
      isPlain &&= member.movesPlainlyTo(time);
    }
    if (!(isPlain ? this.moves.run(time) : this.members.every((member) => member.moveTo(time)))) return false;
    for (const passage of this.passages) if ((this.fault = passage.attempt())) return false;
    return true;
  }

  /** Has `get` fill one part of a vector of the states' length for each member. */
  private collect(into: Float64Array, get: (fmu: ModelExchange, own: Float64Array) => void): void {
    let offset = 0;
    for (let k = 0; k < this.fmus.length; k++) {
      const own = this.scratch[k]!;
      if (own.length > 0) get(this.fmus[k]!, own);
      for (let i = 0; i < own.length; i++) into[offset++] = own[i]!;
    }
  }

  getDerivatives(into: Float64Array): boolean {
    if (!this.derives.run()) return false;
    let offset = 0;
    for (const own of this.slopes) for (let i = 0; i < own.length; i++) into[offset++] = own[i]!;
    return true;
  }

  getStates(into: Float64Array): void {
    this.collect(into, (fmu, own) => fmu.getStates(own));
  }

  getNominals(into: Float64Array): void {
    this.collect(into, (fmu, own) => fmu.getNominals(own));
  }

  getIndicators(into: Float64Array): boolean {
    let offset = 0;
    for (const { fmu, indicators } of this.members) {
      if (indicators.length > 0 && !fmu.getIndicators(indicators)) return false;
      for (let i = 0; i < indicators.length; i++) into[offset++] = indicators[i]!;
    }
    return true;
  }

  completeStep(): 'continue' | 'event' | 'terminate' {
    let weightiest: ReturnType<JointInstance['completeStep']> = 'continue';
    for (const member of this.members) {
      const request = member.completeStep();
      if (request !== 'continue' && weightiest !== 'terminate') weightiest = request;
    }
    return weightiest;
  }

  reader(variables: readonly Variable[]): Reader {
    const readers = variables.map((variable) => this.owners.get(variable)!.reader([variable]));
    const one: Value[] = [];
    return (into) => {
      for (let i = 0; i < readers.length; i++) {
        readers[i]!(one);
        into[i] = one[0]!;
      }
    };
  }

  /** It has no inputs but those of its members. */
  writer(): Writer {
    return () => undefined;
  }

  isInitialising(): boolean {
    return this.fmus.some((fmu) => fmu.isInitialising());
  }

  leaveInitialisation(): void {
    for (const fmu of this.fmus) fmu.leaveInitialisation();
  }

  explanation(): string {
    return this.fmus.map((fmu) => fmu.explanation()).join('');
  }

  close(): void {
    for (const fmu of this.fmus) fmu.close();
  }
}
