import { sameValue, type Value } from '../base/value';
import { wholeOf } from '../fmi/description/array-sizes';
import {
  canReceive,
  type Access,
  type Member,
  type Route,
  type Terminal,
  type Variable,
} from '../fmi/description/description';
import { connectorVariable } from './values';
import type { Inlet, Outlet, Wiring } from './wiring';

/** What holds only within the member's own description. */
const cleared = { negated: undefined, dependsOn: undefined, startsFrom: undefined, element: undefined };
const asConnector = { isState: undefined, isDerivative: undefined };
const asFed = { causality: 'local', initial: 'calculated' } as const;
const noLimits = { min: undefined, max: undefined, start: undefined };

/** The value that all have, if they agree. */
function shared<T extends Value>(values: (T | undefined)[]): T | undefined {
  return values.every((value) => sameValue(value, values[0])) ? values[0] : undefined;
}

function tightest(
  limits: Variable['min'][],
  isTighter: (a: number | bigint, b: number | bigint) => boolean,
): Variable['min'] {
  return limits.reduce((a, b) => (a === undefined || (b !== undefined && isTighter(b, a)) ? b : a), undefined);
}

/** An inlet may change while time runs if all that it feeds may, and continuously only if all of that may. */
function roleOf({ port, routes }: Inlet): Pick<Variable, 'causality' | 'variability'> | undefined {
  const fed = routes.map(({ variable }) => variable);
  if (!fed.every(canReceive)) return { causality: 'parameter', variability: 'fixed' };
  if (port.kind !== 'input' && fed.some(({ causality }) => causality !== 'input'))
    return { causality: 'parameter', variability: 'tunable' };
  const isStepwise = fed.some(({ variability }) => variability !== 'continuous');
  return isStepwise ? { causality: 'input', variability: 'discrete' } : undefined;
}

/** Gathers the variables of a system. The reference of each is its index. They are copied without spreads, which are slow for so many. */
class SystemVariables {
  readonly variables: Variable[] = [];
  readonly accesses: Access[] = [];
  /** By member, the index of its first variable. */
  private readonly firsts: number[] = [];
  private readonly inlets = new Map<Inlet, Variable>();

  constructor(private readonly members: readonly Member[]) {}

  private add(variable: Variable, access: Access): Variable {
    this.accesses.push(access);
    const added = Object.assign({}, variable, cleared, { reference: this.variables.length });
    this.variables.push(added);
    return added;
  }

  /** A member's variable with its bound value, sized by the system's own structural parameters. */
  private lifted({ member, variable }: Terminal): Variable {
    const { description, values } = this.members[member]!;
    const dimensions = variable.dimensions.map((dimension) => {
      if ('length' in dimension) return dimension;
      const index = description.variables.findIndex(({ reference }) => reference === dimension.reference);
      return { reference: this.firsts[member]! + index };
    });
    const start = values.find((it) => it.variable === variable)?.value ?? variable.start;
    return Object.assign({}, variable, { aliases: undefined, dimensions, start });
  }

  /** `isFed` tells the variables that are connected. They can only be read. */
  addMember(member: number, isFed: (variable: Variable) => boolean): void {
    const { name: owner, description } = this.members[member]!;
    this.firsts[member] = this.variables.length;
    for (const variable of description.variables) {
      const route = { member, variable, transformations: [] };
      const named = this.lifted(route);
      named.name = `${owner}.${variable.name}`;
      named.aliases = variable.aliases?.map((alias) => `${owner}.${alias}`);
      if (isFed(variable)) Object.assign(named, asFed);
      this.add(named, { read: route, write: [route] });
    }
  }

  /** A member's variable as it looks from the other end of a route. */
  private seenThrough(route: Route): Variable {
    return { ...this.lifted(route), ...asConnector, ...(route.transformations.length > 0 && noLimits) };
  }

  /** Where an inlet feeds several variables, none of them counts for more than another. `outlets` are those that it feeds. */
  addInlet(inlet: Inlet, outlets: readonly Outlet[]): void {
    const { port, routes, value } = inlet;
    const fed = routes.map((route) => this.seenThrough(route));
    if (fed.length === 0) fed.push(connectorVariable([port, ...outlets.map((outlet) => outlet.port)]));
    const bits = ({ storage }: Variable): number => Number(/\d*$/.exec(storage)![0]);
    const [widest] = fed.toSorted((a, b) => bits(b) - bits(a) || a.storage.localeCompare(b.storage));
    const variable: Variable = {
      ...widest!,
      ...roleOf(inlet),
      name: port.name,
      unit: port.unit ?? shared(fed.map(({ unit }) => unit)),
      start: value ?? shared(fed.map(({ start }) => start)),
      min: tightest(
        fed.map(({ min }) => min),
        (a, b) => a > b,
      ),
      max: tightest(
        fed.map(({ max }) => max),
        (a, b) => a < b,
      ),
    };
    this.inlets.set(inlet, this.add(variable, { write: routes }));
  }

  addOutlet({ port, source, transformations, value }: Outlet): void {
    const own = { name: port.name, causality: 'output', initial: 'calculated' } as const;
    if ('member' in source) {
      const read = { ...source, transformations };
      this.add({ ...this.seenThrough(read), ...own, unit: port.unit ?? source.variable.unit }, { read, write: [] });
    } else {
      const inlet = this.inlets.get(source)!;
      const echo = { reference: inlet.reference, transformations };
      this.add({ ...inlet, ...noLimits, ...own, unit: port.unit ?? inlet.unit, start: value }, { echo, write: [] });
    }
  }
}

/** The variables of all members, and then the system's own connectors. */
export function systemVariables(
  members: readonly Member[],
  { ways, inlets, outlets }: Wiring,
): { variables: Variable[]; accesses: Access[] } {
  const system = new SystemVariables(members);
  const fed = new Set(
    ways.flatMap(({ end }) => ('member' in end ? `${end.member} ${wholeOf(end.variable).name}` : [])),
  );
  for (const member of members.keys()) system.addMember(member, ({ name }) => fed.has(`${member} ${name}`));
  for (const inlet of inlets.values())
    system.addInlet(
      inlet,
      outlets.filter(({ source }) => source === inlet),
    );
  for (const outlet of outlets) system.addOutlet(outlet);
  return system;
}
