import type { ModelExchange } from '../../fmi/instance';
import type { SolverSettings } from '../../solver/settings';
import { SolverFailure, type Pause } from '../../solver/stepper';
import type { Turn } from '../../ssp/exchange-plan';
import type { Band, Drive, Progress } from '../model';
import { ModelExchangeModel } from '../model-exchange/model-exchange-model';
import { Passage, type Terminals } from '../system/passage';
import type { Wires } from '../system/wire';
import { JoinedMember, type SharedSolver } from './joined-member';
import { JointInstance } from './joint-instance';
import { RealPassage } from './real-passage';

export interface JointSetup {
  /** By their index in the system, in the order of their states. They are in Initialization Mode. */
  fmus: ReadonlyMap<number, ModelExchange>;
  turns: readonly Turn[];
  wires: Wires;
  start: number;
  stop: number;
  solver: SolverSettings;
  /** One instant of these members alone. */
  exchangeWithin: () => void;
}

/**
 * Solves connected Model Exchange members as one set of equations. Their continuous connections pass at each
 * evaluation, with no event. The system takes the `members` through an instant, and then has this model `react`.
 */
export class JointModel extends ModelExchangeModel implements SharedSolver {
  /** By their index in the system. */
  readonly members = new Map<number, JoinedMember>();
  private readonly instance: JointInstance;
  private readonly bands = new Map<JoinedMember, Band[]>();

  constructor({ fmus, turns, wires, start, stop, solver, exchangeWithin }: JointSetup) {
    const instance = new JointInstance([...fmus.values()], exchangeWithin);
    super(instance, start, stop, solver, true, 'internal');
    this.instance = instance;
    instance.leaveInitialisation();
    const terminals: Terminals[] = [];
    for (const [index, fmu] of fmus) {
      const member = new JoinedMember(fmu, this, start, stop);
      this.members.set(index, member);
      instance.members.push(member);
      terminals[index] = member.terminals;
    }
    for (const turn of turns) {
      const general = new Passage(turn, wires, terminals);
      instance.passages.push(RealPassage.of(turn, general, this.members) ?? general);
    }
  }

  /** Whether no member has an event, and the continuous connections have nothing to pass. False if that is not cheap to tell. */
  isAtRest(): boolean {
    const { members, passages } = this.instance;
    if (members.some(({ needsUpdate }) => needsUpdate)) return false;
    return passages.every((passage) => passage instanceof RealPassage && passage.holds());
  }

  avoid(nextCorner: Drive['nextCorner']): void {
    this.drive({ variables: [], valuesAt: () => [], nextCorner });
  }

  watchMember(member: JoinedMember, bands: readonly Band[]): void {
    // Two members that are the same FMU share their variables, so each band gets one of its own.
    const own = bands.map((band) => Object.create(band, { variable: { value: { ...band.variable } } }) as Band);
    for (const { variable } of own) this.instance.owners.set(variable, member);
    this.watch([...this.bands.set(member, own).values()].flat());
  }

  /** The solver only knows that a point was refused. A connection may know why. */
  private explained(error: unknown): unknown {
    return (error instanceof SolverFailure && this.instance.fault) || error;
  }

  override advance(limit: number, pause: Pause): Progress {
    try {
      return super.advance(limit, pause);
    } catch (error) {
      throw this.explained(error);
    }
  }

  protected override moveToFinalPoint(): void {
    try {
      super.moveToFinalPoint();
    } catch (error) {
      throw this.explained(error);
    }
  }
}
