import { copy, type Segment } from './segment';
import { cannotGoOn, shortestStep, type Ode, type Pause, type Stepper, type StepperOptions } from './stepper';
import { loadSundials } from './sundials';

const families = { adams: 1, bdf: 2 };
const oneStep = 2;

/** Our own memory, and the N_Vector that wraps it. */
interface Vector {
  values: Float64Array;
  handle: bigint;
}

/** SUNDIALS' CVODE, one step at a time. It cannot pause within a step. Its memory lives until the process ends. */
export class Cvode implements Stepper {
  private readonly sundials = loadSundials();
  private readonly memory: bigint;
  private readonly vectors: Record<'states' | 'trial' | 'slope' | 'absolute' | 'derivative', Vector>;
  private readonly reached = new Float64Array(1);
  private readonly order = new Int32Array(1);
  private readonly initial: Float64Array;
  private time = 0;
  private limit = 0;
  private isFresh = true;
  private wasDefined = true;
  /** An exception cannot pass through C, so it waits here. */
  private thrown: { error: unknown } | undefined;

  constructor(
    private readonly ode: Ode,
    private readonly options: StepperOptions,
    family: keyof typeof families,
  ) {
    const { sundials } = this;
    const created = new BigUint64Array(1);
    sundials.createContext(null, created);
    const [context] = created;
    const vector = (): Vector => {
      const values = new Float64Array(ode.size);
      return { values, handle: sundials.wrapVector(ode.size, values, context) };
    };
    this.vectors = { states: vector(), trial: vector(), slope: vector(), absolute: vector(), derivative: vector() };
    this.initial = new Float64Array(ode.size);
    this.memory = sundials.create(families[family], context);

    const { handle } = this.vectors.states;
    const matrix = sundials.matrix(ode.size, ode.size, context);
    sundials.init(
      this.memory,
      sundials.register((...args) => this.evaluate(...args)),
      0,
      handle,
    );
    sundials.setLinearSolver(this.memory, sundials.linearSolver(handle, matrix, context), matrix);
    if (options.maxStep < Infinity) sundials.setMaxStep(this.memory, options.maxStep);
  }

  /** Returns 0 for success, 1 for a point that a shorter step may avoid, and -1 for the end. */
  private evaluate(time: number, states: bigint, into: bigint): number {
    const { trial, slope } = this.vectors;
    try {
      this.sundials.scale(1, states, trial.handle);
      this.wasDefined = this.ode.derivatives(
        Math.min(Math.max(time, this.time), this.limit),
        trial.values,
        slope.values,
      );
      this.sundials.scale(1, slope.handle, into);
      return this.wasDefined ? 0 : 1;
    } catch (error) {
      this.thrown = { error };
      return -1;
    }
  }

  restart(time: number, states: Float64Array, nominals: Float64Array): void {
    this.time = time;
    this.isFresh = true;
    copy(states, this.vectors.states.values);
    nominals.forEach((nominal, i) => (this.vectors.absolute.values[i] = this.options.absoluteTolerance * nominal));
  }

  step(limit: number, _pause: Pause, into: Segment): boolean {
    const { sundials, memory, time, reached, initial } = this;
    const { states, absolute, derivative } = this.vectors;
    if (limit - time < 100 * shortestStep(time)) {
      // CVODE refuses a step that is lost in the rounding of time, and over which the states cannot move.
      copy(states.values, into.describe(time, limit, 0, states.values));
      this.time = limit;
      return (this.isFresh = true);
    }
    if (this.isFresh) {
      sundials.reinit(memory, time, states.handle);
      sundials.tolerances(memory, this.options.relativeTolerance, absolute.handle);
      this.isFresh = false;
    }
    copy(states.values, initial);
    this.limit = limit;
    sundials.setStopTime(memory, limit);
    const returned = sundials.step(memory, limit, states.handle, reached, oneStep);
    if (this.thrown) throw this.thrown.error;
    if (returned < 0 || reached[0]! <= time) throw cannotGoOn(time, this.wasDefined);

    const end = (this.time = Math.min(reached[0]!, limit));
    sundials.lastOrder(memory, this.order);
    const coefficients = into.describe(time, end, this.order[0]!, states.values);
    copy(initial, coefficients);
    for (let k = 1, scale = end - time; k <= this.order[0]!; scale *= (end - time) / ++k) {
      sundials.derivative(memory, time, k, derivative.handle);
      for (let i = 0; i < initial.length; i++) coefficients[k * initial.length + i] = scale * derivative.values[i]!;
    }
    return true;
  }
}
