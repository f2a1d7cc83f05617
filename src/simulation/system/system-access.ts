import type { Value } from '../../base/value';
import type { Variable, Route, SystemStructure } from '../../fmi/description';
import type { Assignment, Reader, Writer } from '../../fmi/instance';
import type { Drive, Model } from '../model';
import { arriving } from './exchange';

/** One member's share of a list of the system's variables. */
interface Share {
  member: number;
  routes: { route: Route; slot: number; name: () => string }[];
}

/** Reads and writes the variables of a system in its members. */
export class SystemAccess {
  /** What the system's own input connectors hold, by reference. */
  private readonly held = new Map<number, Value>();
  readonly models: Model[] = [];

  constructor(private readonly system: SystemStructure) {}

  private shares(variables: readonly Variable[], direction: 'read' | 'write'): Share[] {
    const shares = new Map<number, Share>();
    for (const [slot, { reference, element, name }] of variables.entries()) {
      for (const whole of [this.system.accesses[reference]![direction] ?? []].flat()) {
        const variable = element
          ? { ...whole.variable, dimensions: [], element: { array: whole.variable, index: element.index } }
          : whole.variable;
        const share = shares.get(whole.member) ?? { member: whole.member, routes: [] };
        share.routes.push({ route: { ...whole, variable }, slot, name: () => name });
        shares.set(whole.member, share);
      }
    }
    return [...shares.values()];
  }

  private valuesFor({ routes }: Share, values: readonly Value[]): Value[] {
    return routes.map(({ route, slot, name }) => arriving(values[slot]!, route, route.variable, name));
  }

  private hold(variables: readonly Variable[], values: readonly Value[]): void {
    variables.forEach(
      ({ reference }, i) => this.system.accesses[reference]!.read ?? this.held.set(reference, values[i]!),
    );
  }

  /** The start values of each member that follow from those given to the system. */
  distribute(given: readonly Assignment[]): Assignment[][] {
    const [variables, values] = [given.map(({ variable }) => variable), given.map(({ value }) => value)];
    const own = this.system.members.map((member) => [...member.values]);
    this.hold(variables, values);
    for (const share of this.shares(variables, 'write'))
      own[share.member]!.push(
        ...this.valuesFor(share, values).map((value, i) => ({ variable: share.routes[i]!.route.variable, value })),
      );
    return own;
  }

  reader(variables: readonly Variable[]): Reader {
    const parts = this.shares(variables, 'read').map(({ member, routes }) => ({
      routes,
      read: this.models[member]!.reader(routes.map(({ route }) => route.variable)),
      values: [] as Value[],
    }));
    const own = [...variables.entries()].filter(([, { reference }]) => !this.system.accesses[reference]!.read);
    return (into) => {
      for (const { routes, read, values } of parts) {
        read(values);
        routes.forEach(
          ({ route, slot, name }, i) =>
            (into[slot] =
              route.transformations.length > 0 ? arriving(values[i]!, route, route.variable, name) : values[i]!),
        );
      }
      for (const [slot, { reference, start }] of own) into[slot] = this.held.get(reference) ?? start ?? 0;
    };
  }

  writer(variables: readonly Variable[]): Writer {
    const parts = this.shares(variables, 'write').map((share) => ({
      share,
      write: this.models[share.member]!.writer(share.routes.map(({ route }) => route.variable)),
    }));
    return (values) => {
      this.hold(variables, values);
      for (const { share, write } of parts) write(this.valuesFor(share, values));
    };
  }

  drive({ variables, valuesAt }: Drive): void {
    for (const share of this.shares(variables, 'write')) {
      this.models[share.member]!.drive({
        variables: share.routes.map(({ route }) => route.variable),
        valuesAt: (time) => {
          const values = valuesAt(time);
          this.hold(variables, values);
          return this.valuesFor(share, values);
        },
      });
    }
  }
}
