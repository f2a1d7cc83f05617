import { BadInput } from '../../base/failure';
import { withSuggestion } from '../../base/nearest';
import type { Scalar, Value } from '../../base/value';
import { lengthOf, shapes } from '../array-sizes';
import type { Connection, Route, Transformation, Variable } from '../description';
import { transformed } from '../system';
import type { Binding, Port, StructureReader } from './structure-reader';
import { kindOf, transformationIn, typeOf, unitConversion, valueOf } from './values';

/** A connector of a system that nothing feeds, so that it is an input or a parameter of the whole. */
export interface Inlet {
  port: Port;
  routes: Route[];
  value?: Value;
}

const each = (value: Value, transformations: Transformation[]): Value =>
  Array.isArray(value) ? value.map((it) => transformed(it, transformations)) : transformed(value, transformations);
const isTrue = (text: string | undefined): boolean => text === 'true' || text === '1';

/** Follows each connection through the connectors of the systems on its way, and applies the parameter bindings. */
export class Wiring {
  readonly connections: Connection[] = [];
  readonly inlets = new Map<Port, Inlet>();
  /** The output connectors of the outermost system. */
  readonly outlets: { port: Port; route: Route }[] = [];

  constructor(private readonly reader: StructureReader) {}

  private lengthOf({ member, variable }: Pick<Route, 'member' | 'variable'>): number | undefined {
    const { description, values } = this.reader.members[member]!;
    return lengthOf(variable, shapes(description, values));
  }

  private conversion(
    variable: Variable,
    from: string | undefined,
    to: string | undefined,
    place: Binding['place'],
  ): Transformation[] {
    const { reader } = this;
    if (!from || !to || from === to || kindOf(variable) !== 'Real') return [];
    const conversion = unitConversion(variable, from, to, reader.units);
    const message = `Nothing says how ${from} relates to ${to}, so the value passes as it is.`;
    if (!conversion) reader.diagnostics.push({ ...place, severity: 'warning', message });
    return conversion ? [conversion] : [];
  }

  /** Units are converted before a transformation applies. */
  private async follow(end: Port): Promise<{ start: Port; transformations: Transformation[] }> {
    const way = [end];
    while (way[0]!.inbound && !way.includes(way[0]!.inbound.from)) way.unshift(way[0]!.inbound.from);
    const start = way[0]!;
    const [from = end.terminal?.variable, to = from] = [start, end].map(({ terminal }) => terminal?.variable);
    const transformations: Transformation[] = [];
    let { unit } = start;
    let typed = start;
    for (const port of from && to ? way.slice(1) : []) {
      const { element, place } = port.inbound!;
      await this.reader.guard(place, () => {
        if (typed.type && port.type && typed.type !== port.type) this.reader.refuseTypes(typed, port);
        if (!isTrue(element.attributes.suppressUnitConversion))
          transformations.push(...this.conversion(from!, unit, port.unit, place));
        transformations.push(...transformationIn(element, from!, to!));
      });
      unit = port.unit ?? (isTrue(element.attributes.suppressUnitConversion) ? undefined : unit);
      if (port.type) typed = port;
    }
    return { start, transformations };
  }

  async connect(outermost: (port: Port) => boolean): Promise<void> {
    for (const port of this.reader.ports.filter((it) => it.inbound && (it.terminal ?? outermost(it)))) {
      const { start, transformations } = await this.follow(port);
      if (!port.terminal) {
        if (start.terminal) this.outlets.push({ port, route: { ...start.terminal, transformations } });
        continue;
      }
      const route = { ...port.terminal, transformations };
      await this.reader.guard(port.inbound!.place, () => {
        if (route.variable.storage === 'Clock' || route.variable.clocks)
          throw new BadInput(`${port.name} is clocked, and fmublock cannot connect clocks.`);
        const [given, wanted] = [start.terminal ?? route, route].map((it) => this.lengthOf(it) ?? 'a single');
        if (given !== wanted)
          throw new BadInput(`${start.name} has ${given!} values, but ${port.name} takes ${wanted!}.`);
      });
      if (start.terminal) this.connections.push({ from: start.terminal, to: route });
      else this.inlets.set(start, { port: start, routes: [...(this.inlets.get(start)?.routes ?? []), route] });
    }
  }

  private valueFor(
    { element, entry, place, name }: Binding,
    route: Pick<Route, 'member' | 'variable'>,
    unit: string | undefined,
  ): Value {
    const { variable } = route;
    const type = typeOf(element);
    const isNumber = type?.kind === 'Integer' && kindOf(variable) === 'Real';
    if (!type || (type.kind !== kindOf(variable) && !isNumber))
      throw new BadInput(`${name} is of type ${variable.type}, not ${type?.element.name ?? 'of none'}.`);
    const conversion = isTrue(entry?.attributes.suppressUnitConversion)
      ? []
      : this.conversion(variable, type.element.attributes.unit, unit, place);
    return each(valueOf(type.element, variable, this.lengthOf(route)), [
      ...conversion,
      ...(entry ? transformationIn(entry, variable, variable) : []),
    ]);
  }

  private assign({ member, variable }: Pick<Route, 'member' | 'variable'>, value: Value): void {
    const own = this.reader.members[member]!;
    if (variable.initial === 'calculated' || variable.variability === 'constant')
      throw new BadInput(`${own.name}.${variable.name} takes no start value.`);
    const outside = [value]
      .flat()
      .find(
        (it: Scalar) =>
          (variable.min !== undefined && Number(it) < variable.min) ||
          (variable.max !== undefined && Number(it) > variable.max),
      );
    if (outside !== undefined)
      throw new BadInput(`${String(outside)} is outside the limits of ${own.name}.${variable.name}.`);
    own.values = [...own.values.filter((it) => it.variable !== variable), { variable, value }];
  }

  /** A name may fit several variables, and applies to all. `isDue` picks among them. */
  async bind(isDue: (variable: Variable) => boolean): Promise<Set<Binding>> {
    const { reader } = this;
    const used = new Set<Binding>();
    for (const binding of reader.bindings) {
      const { name, place } = binding;
      await reader.guard(place, () => {
        for (const [member, { name: owner, description }] of reader.members.entries()) {
          const own = name.startsWith(`${owner}.`) ? name.slice(owner.length + 1) : undefined;
          const variable =
            own === undefined
              ? undefined
              : description.variables.find((it) => it.name === own || it.aliases?.includes(own));
          if (!variable || !isDue(variable)) continue;
          used.add(binding);
          this.assign({ member, variable }, this.valueFor(binding, { member, variable }, variable.unit));
        }
        for (const inlet of [...this.inlets.values()].filter(({ port }) => port.name === name)) {
          used.add(binding);
          const value = (inlet.value = this.valueFor(
            binding,
            inlet.routes[0]!,
            inlet.port.unit ?? inlet.routes[0]!.variable.unit,
          ));
          for (const route of inlet.routes) this.assign(route, each(value, route.transformations));
        }
      });
    }
    return used;
  }

  /** The standard has such a value ignored. A typing error must not pass in silence, though. */
  warnOfUnused(used: ReadonlySet<Binding>): void {
    const { bindings, members, ports, diagnostics } = this.reader;
    const names = (): string[] =>
      members.flatMap(({ name, description }) => description.variables.map((it) => `${name}.${it.name}`));
    for (const { name, place } of bindings
      .filter((it) => !used.has(it) && !ports.some((port) => port.name === it.name))
      .slice(0, 20))
      diagnostics.push({
        ...place,
        severity: 'warning',
        message: withSuggestion(`There is no ${name}, so this value is not used.`, name, names()),
      });
  }
}
