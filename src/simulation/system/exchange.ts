import { Failure } from '../../base/failure';
import { sameValue, type Scalar, type Value } from '../../base/value';
import { inWords } from '../../base/words';
import {
  integerRanges,
  isFloatType,
  isIntegerType,
  type Connection,
  type Route,
  type SystemStructure,
  type Variable,
} from '../../fmi/description';
import type { ExchangePlan } from '../../fmi/exchange-plan';
import type { Reader, Writer } from '../../fmi/instance';
import { nameOf, transformed } from '../../fmi/system';
import type { Model } from '../model';

const maxRounds = 1000;
/** A loop has settled when its values change by less than this part of their size. */
const tolerance = 1e-12;
/** Each takes time from the member's next step. */
const maxTinySteps = 3;

/** A value as it arrives at the end of a route. */
export function arriving(
  value: Value,
  route: Pick<Route, 'transformations'>,
  { storage }: Variable,
  name: () => string,
): Value {
  const convert = (scalar: Scalar): Scalar => {
    const result = transformed(scalar, route.transformations);
    if (Number.isNaN(result)) throw new Failure(`The value for '${name()}' is NaN.`);
    if (!isIntegerType(storage)) return result;
    const [low, high] = integerRanges[storage];
    if ((result as number) < low || (result as number) > high)
      throw new Failure(`'${name()}' is of type ${storage}, and cannot take ${String(result)}.`);
    return storage.endsWith('64') ? BigInt(result as number) : Number(result);
  };
  return Array.isArray(value) ? value.map(convert) : convert(value);
}

function isClose(a: Value, b: Value | undefined): boolean {
  if (Array.isArray(a)) return a.every((it, i) => isClose(it, (b as Scalar[])[i]));
  return Math.abs(Number(a) - Number(b)) <= tolerance * (Math.abs(Number(a)) + 1e-3);
}

interface Side {
  read: Reader;
  outputs: Value[];
  write: Writer;
  inputs: Value[];
  /** Its own event is due, and waits for the inputs of its instant. */
  isDue: boolean;
  writes: number;
}

interface Wire {
  connection: Connection;
  source: Side;
  output: number;
  input: number;
  name: () => string;
}

/** Passes the values of one instant between the members, until nothing changes. */
export class Exchange {
  private readonly sides: Side[];
  private readonly turns: { member: number; wires: Wire[] }[];
  private readonly inbound: Wire[][];

  constructor(
    system: SystemStructure,
    private readonly plan: ExchangePlan,
    private readonly models: readonly Model[],
  ) {
    const [outputs, inputs] = [models.map((): Variable[] => []), models.map((): Variable[] => [])];
    const places = plan.turns.map(({ connections }) =>
      connections.map((connection) => {
        const { from, to } = connection;
        return {
          connection,
          output: outputs[from.member]!.push(from.variable) - 1,
          input: inputs[to.member]!.push(to.variable) - 1,
        };
      }),
    );
    this.sides = models.map((model, i) => {
      const side = {
        read: model.reader(outputs[i]!),
        outputs: [],
        write: model.writer(inputs[i]!),
        inputs: [],
        isDue: false,
        writes: 0,
      };
      model.reader(inputs[i]!)(side.inputs);
      return side;
    });
    this.turns = plan.turns.map(({ member }, k) => ({
      member,
      wires: places[k]!.map((it) => ({
        ...it,
        source: this.sides[it.connection.from.member]!,
        name: () => nameOf(system, it.connection.to),
      })),
    }));
    this.inbound = models.map(() => []);
    for (const { member, wires } of this.turns) this.inbound[member]!.push(...wires);
  }

  noteEvent(member: number): void {
    this.sides[member]!.isDue = true;
  }

  /** Returns the wires whose values have changed. */
  private gather(side: Side, wires: readonly Wire[], isExact: boolean): Wire[] {
    return wires.filter(({ connection: { to }, source, output, input, name }) => {
      const value = arriving(source.outputs[output]!, to, to.variable, name);
      if (
        sameValue(value, side.inputs[input]) ||
        (!isExact && isFloatType(to.variable.storage) && isClose(value, side.inputs[input]))
      )
        return false;
      side.inputs[input] = value;
      return true;
    });
  }

  private write(member: number): void {
    const side = this.sides[member]!;
    if (this.models[member]!.terminated) return;
    side.isDue = false;
    side.write(side.inputs);
    if (this.plan.reactions[member] !== 'tiny step' || ++side.writes <= maxTinySteps) side.read(side.outputs);
  }

  run(): void {
    const { sides, inbound } = this;
    for (const side of sides) {
      side.writes = 0;
      side.read(side.outputs);
    }
    for (const [member, side] of sides.entries()) {
      if (!side.isDue || (inbound[member]!.length > 0 && !this.plan.plants.has(member))) continue;
      this.gather(side, inbound[member]!, true);
      this.write(member);
    }
    let changed: Wire[] = [];
    for (let round = 0; round < maxRounds; round++) {
      let hasWritten = false;
      changed = [];
      for (const { member, wires } of this.turns) {
        const own = this.gather(sides[member]!, wires, round < 2);
        if (own.length === 0 && !sides[member]!.isDue) continue;
        changed.push(...own);
        hasWritten = true;
        this.write(member);
      }
      if (!hasWritten) return;
      if (round > 1 && changed.some(({ source, output }) => Math.abs(Number(source.outputs[output])) > 1e150)) break;
    }
    const names = inWords(changed.map(({ name }) => name()));
    throw new Failure(`The algebraic loop through ${names} does not settle. Put a state or a delay into it.`);
  }
}
