import type { DiscreteUpdate, ModelExchange } from '../instance';
import type { NativeFunction } from '../library';
import { Fmi2Instance, type Loaded } from './instance';

export class Fmi2ModelExchange extends Fmi2Instance implements ModelExchange {
  readonly stateCount: number;
  readonly indicatorCount: number;
  readonly needsCompletedSteps: boolean;
  readonly enterEventMode: () => void;
  readonly enterContinuousTimeMode: () => void;
  private readonly native: Record<'time' | 'point' | 'derivatives' | 'indicators' | 'completed', NativeFunction>;
  private readonly checked: Record<'states' | 'nominals' | 'update', NativeFunction<void>>;
  private readonly enterEvent = new Int32Array(1);
  private readonly terminate = new Int32Array(1);
  /** fmi2EventInfo: five flags, and at byte 24 the time. */
  private readonly eventInfo = new Int32Array(8);
  private readonly eventTime = new Float64Array(this.eventInfo.buffer, 24, 1);

  constructor(loaded: Loaded) {
    super(loaded, 'me');
    const { library, handle } = this;
    const { description } = loaded;
    this.stateCount = description.stateCount;
    this.indicatorCount = description.indicatorCount;
    this.needsCompletedSteps = description.interfaces.me!.needsCompletedSteps;
    this.enterEventMode = library.checked('fmi2EnterEventMode', handle);
    this.enterContinuousTimeMode = library.checked('fmi2EnterContinuousTimeMode', handle);
    const vector = ['void *', 'size_t'];
    this.native = {
      time: library.bind('fmi2SetTime', ['void *', 'double']),
      point: library.bind('fmi2SetContinuousStates', ['void *', ...vector]),
      derivatives: library.bind('fmi2GetDerivatives', ['void *', ...vector]),
      indicators: library.bind('fmi2GetEventIndicators', ['void *', ...vector]),
      completed: library.bind('fmi2CompletedIntegratorStep', ['void *', 'int', 'void *', 'void *']),
    };
    this.checked = {
      states: library.checked('fmi2GetContinuousStates', handle, vector),
      nominals: library.checked('fmi2GetNominalsOfContinuousStates', handle, vector),
      update: library.checked('fmi2NewDiscreteStates', handle, ['void *']),
    };
  }

  setPoint(time: number, states: Float64Array): boolean {
    const { library, native, handle, stateCount } = this;
    library.check(native.time(handle, time), 'fmi2SetTime');
    return stateCount === 0 || library.accepted(native.point(handle, states, stateCount), 'fmi2SetContinuousStates');
  }

  getDerivatives(into: Float64Array): boolean {
    return this.library.accepted(this.native.derivatives(this.handle, into, this.stateCount), 'fmi2GetDerivatives');
  }

  getIndicators(into: Float64Array): boolean {
    const returned = this.native.indicators(this.handle, into, this.indicatorCount);
    return this.library.accepted(returned, 'fmi2GetEventIndicators');
  }

  getStates(into: Float64Array): void {
    this.checked.states(into, this.stateCount);
  }

  getNominals(into: Float64Array): void {
    this.checked.nominals(into, this.stateCount);
  }

  completeStep(): 'continue' | 'event' | 'terminate' {
    const { enterEvent, terminate } = this;
    enterEvent[0] = terminate[0] = 0;
    this.library.check(this.native.completed(this.handle, 1, enterEvent, terminate), 'fmi2CompletedIntegratorStep');
    return terminate[0] ? 'terminate' : enterEvent[0] ? 'event' : 'continue';
  }

  update(): DiscreteUpdate {
    const info = this.eventInfo.fill(0);
    this.checked.update(info);
    return { again: info[0] !== 0, terminate: info[1] !== 0, nextEventTime: info[4] ? this.eventTime[0] : undefined };
  }
}
