import { Failure } from '../../base/failure';
import { hasNaN, sameValue, type Scalar, type Value } from '../../base/value';
import {
  integerRanges,
  isIntegerType,
  type Connection,
  type Route,
  type SystemStructure,
  type Variable,
} from '../../fmi/description/description';
import { nameOf, transformed } from '../../ssp/system';

/** A value as it arrives at the end of a route, in the variable of that name. */
export function converted(
  value: Value,
  route: Pick<Route, 'transformations'>,
  variable: Variable,
  name: string,
): Value {
  if (Array.isArray(value)) return value.map((it) => converted(it, route, variable, name) as Scalar);
  const { storage } = variable;
  const result = transformed(value, route.transformations);
  if (!isIntegerType(storage)) return result;
  const [low, high] = integerRanges[storage];
  if ((result as number) < low || (result as number) > high)
    throw new Failure(`'${name}' is of type ${storage}, and cannot take ${String(result)}.`);
  return storage.endsWith('64') ? BigInt(result as number) : Number(result);
}

/** To the bit, for numbers that are not both NaN. `Object.is` would put them on the heap. */
const isSameReal = (a: number, b: number): boolean => a === b && (a !== 0 || 1 / a === 1 / b);

/** A place for a value. A double has a field of its own, in which V8 replaces it without allocating. */
class Place {
  /** NaN while it holds anything else. */
  real = NaN;
  private other: Value | undefined;

  get value(): Value | undefined {
    return Number.isNaN(this.real) ? this.other : this.real;
  }

  set value(value: Value | undefined) {
    this.real = typeof value === 'number' ? value : NaN;
    if (Number.isNaN(this.real)) this.other = value;
  }
}

/** A connection with the values on it. */
export class Wire {
  /** That of its input. */
  readonly name: string;
  private readonly sourceName: string;
  private readonly input = new Place();
  private readonly output = new Place();
  /** Its input takes a number as it comes. */
  private readonly isDirect: boolean;
  /** Why the input cannot take the output's newest value. That may pass within the instant. */
  fault: Failure | undefined;
  /** How far the value is thought to have moved since the time that its output belongs to. */
  drift = 0;

  constructor(
    readonly connection: Connection,
    system: SystemStructure,
  ) {
    this.name = nameOf(system, connection.to);
    this.sourceName = nameOf(system, connection.from);
    this.isDirect = connection.to.transformations.length === 0 && !isIntegerType(connection.to.variable.storage);
  }

  /** What its input was last set to. */
  get held(): Value | undefined {
    return this.input.value;
  }

  set held(value: Value | undefined) {
    this.input.value = value;
  }

  /** The last value of its output that the input can take. */
  get offered(): Value | undefined {
    return this.output.value;
  }

  set offered(value: Value | undefined) {
    this.output.value = value;
  }

  /** For a connection of two doubles. */
  convertedReal(output: number): number {
    return this.isDirect ? output : (transformed(output, this.connection.to.transformations) as number);
  }

  holds(value: number): boolean {
    return isSameReal(value, this.input.real);
  }

  /** Notes that a converted double is offered, and that the input will hold it. Returns whether it is new there. */
  carry(value: number): boolean {
    const isNew = !this.holds(value);
    this.input.real = this.output.real = value;
    this.fault = undefined;
    return isNew;
  }

  /** Whether its input lacks what is offered. */
  get isPending(): boolean {
    const { input, output } = this;
    if (!Number.isNaN(output.real)) return !isSameReal(output.real, input.real);
    return output.value !== undefined && !sameValue(output.value, input.value);
  }

  get hasOffer(): boolean {
    return !Number.isNaN(this.output.real) || this.output.value !== undefined;
  }

  /** Notes that the input will hold what is offered, and returns that. */
  accept(): Value {
    const { input, output } = this;
    return Number.isNaN(output.real) ? (input.value = output.value!) : (input.real = output.real);
  }

  /** Returns whether the offer has changed. */
  offer(output: Value): boolean {
    if (!this.isDirect || typeof output !== 'number' || Number.isNaN(output) || this.drift !== 0) {
      const before = this.offered;
      this.offerConverted(output);
      return !sameValue(before, this.offered);
    }
    const isNew = !isSameReal(output, this.output.real);
    this.output.real = output;
    this.fault = undefined;
    return isNew;
  }

  private offerConverted(output: Value): void {
    const { to } = this.connection;
    try {
      const value = converted(output, to, to.variable, this.name);
      if (hasNaN(value)) throw new Failure(`The value of '${this.sourceName}' is NaN, and it feeds '${this.name}'.`);
      this.offered = this.drift === 0 ? value : (value as number) + this.drift;
      this.fault = undefined;
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      this.fault = error;
    }
  }
}

export type Wires = ReadonlyMap<Connection, Wire>;
