import { hasErrors } from '../../base/diagnostic';
import { BadInput } from '../../base/failure';
import { parseReal } from '../../base/value';
import { child, type XmlElement } from '../../base/xml';
import { wholeOf } from '../array-sizes';
import { preferredStep } from '../communication-step';
import type { Member, ModelDescription, Access, Route, Variable } from '../description';
import { platformsOf, type Fmu } from '../fmu';
import { onDisk } from './sources';
import { StructureReader, type Port } from './structure-reader';
import { Wiring } from './wiring';

/** The variables of all members, and then the system's own connectors. A connected input can only be read. */
function systemVariables(members: readonly Member[], { connections, inlets, outlets }: Wiring): [Variable[], Access[]] {
  const [variables, accesses]: [Variable[], Access[]] = [[], []];
  const routes = [...connections.map(({ to }) => to), ...[...inlets.values()].flatMap((inlet) => inlet.routes)];
  const fed = new Set(routes.map(({ member, variable }) => `${member} ${wholeOf(variable).name}`));
  const firsts: number[] = [];
  const add = (route: Route, changes: Partial<Variable>, access: Access): void => {
    const { description } = members[route.member]!;
    const dimensions = route.variable.dimensions.map((it) =>
      'length' in it
        ? it
        : {
            reference:
              firsts[route.member]! + description.variables.findIndex(({ reference }) => reference === it.reference),
          },
    );
    const cleared = { negated: undefined, dependsOn: undefined, element: undefined, aliases: undefined };
    variables.push({ ...route.variable, ...cleared, reference: variables.length, dimensions, ...changes });
    accesses.push(access);
  };
  for (const [member, { name, description, values }] of members.entries()) {
    firsts.push(variables.length);
    const bound = new Map(values.map(({ variable, value }) => [variable, value]));
    for (const variable of description.variables) {
      const route = { member, variable, transformations: [] };
      const named = {
        name: `${name}.${variable.name}`,
        aliases: variable.aliases?.map((it) => `${name}.${it}`),
        start: bound.get(variable) ?? variable.start,
      };
      add(
        route,
        fed.has(`${member} ${variable.name}`) ? { ...named, causality: 'local', initial: 'calculated' } : named,
        { read: route, write: [route] },
      );
    }
  }
  const own = ({ name, unit }: Port, { variable, transformations }: Route): Partial<Variable> => ({
    name,
    unit: unit ?? variable.unit,
    ...(transformations.length > 0 && { min: undefined, max: undefined, start: undefined }),
  });
  for (const { port, routes: write, value } of inlets.values()) {
    const isParameter = write.some(({ variable }) => variable.causality !== 'input');
    const kind = isParameter ? ({ causality: 'parameter', variability: 'fixed' } as const) : {};
    add(write[0]!, { ...own(port, write[0]!), ...kind, ...(value !== undefined && { start: value }) }, { write });
  }
  for (const { port, route } of outlets)
    add(route, { ...own(port, route), causality: 'output', initial: 'calculated' }, { read: route, write: [] });
  return [variables, accesses];
}

/** SSP has no step of its own, so tools put theirs into annotations. */
function annotatedStep(element: XmlElement | undefined): number | undefined {
  const text = element?.attributes.baseStepSize ?? element?.attributes.stepSize;
  return text === undefined ? element?.children.map(annotatedStep).find((step) => step !== undefined) : parseReal(text);
}

function experimentOf(root: XmlElement, members: readonly Member[]): ModelDescription['experiment'] {
  const element = child(root, 'DefaultExperiment');
  const [start, stop] = [element?.attributes.startTime, element?.attributes.stopTime].map((text) =>
    text === undefined ? undefined : parseReal(text),
  );
  const steps = members.flatMap(({ description }) => preferredStep(description) ?? []);
  return { start, stop, step: annotatedStep(element) ?? (steps.length > 0 ? Math.min(...steps) : undefined) };
}

/** Reads an `.ssd` or an `.ssp` with all its FMUs. Every error in it is reported at once. */
export async function openSsp(file: string): Promise<Fmu> {
  const reader = new StructureReader();
  const { document, ports } = await reader.readFile(onDisk(file));
  const { members, fmus, diagnostics, units } = reader;
  for (const [name, unit] of fmus.flatMap(({ description }) => [...description.units]))
    if (!units.has(name)) units.set(name, unit);
  const outermost = new Set(
    (child(child(document.root, 'System'), 'Connectors')?.children ?? []).map((it) => ports(it.attributes.name ?? '')),
  );

  const wiring = new Wiring(reader);
  // Structural parameters size the arrays that are connected.
  const sizing = await wiring.bind(({ causality }) => causality === 'structuralParameter');
  await wiring.connect((port) => outermost.has(port));
  const others = await wiring.bind(({ causality }) => causality !== 'structuralParameter');
  if (hasErrors(diagnostics))
    throw new BadInput([...new Map(diagnostics.map((it) => [JSON.stringify(it), it])).values()]);
  if (members.length === 0) throw new BadInput('This system has no component.', document.placeOf(document.root));
  wiring.warnOfUnused(new Set([...sizing, ...others]));

  const [variables, accesses] = systemVariables(members, wiring);
  const { name = 'System', version = '1.0', description, generationTool } = document.root.attributes;
  const capabilities = { identifier: name, canRestoreState: false, hasVariableStep: true };
  const shared = ['linux64', 'win64', 'darwin64'].filter((platform) =>
    fmus.every((fmu) => platformsOf(fmu).some((it) => it === platform || it.includes(`64-${platform.slice(0, 3)}`))),
  );
  return {
    file,
    members: fmus,
    description: {
      fmiVersion: [...new Set(fmus.map((fmu) => fmu.description.fmiVersion))].sort().join(', '),
      majorVersion: 3,
      modelName: name,
      token: '',
      description: description ?? child(document.root, 'System')?.attributes.description,
      generationTool,
      interfaces: {
        me: members.some((it) => it.description.interfaces.me) ? capabilities : undefined,
        cs: capabilities,
      },
      experiment: experimentOf(document.root, members),
      variables,
      units,
      stateCount: members.reduce((sum, it) => sum + it.description.stateCount, 0),
      indicatorCount: members.reduce((sum, it) => sum + it.description.indicatorCount, 0),
      warnings: diagnostics,
      system: { version, members, connections: wiring.connections, accesses },
    },
    binaries: shared.map((platform) => `${platform}/`),
    read: () => Promise.resolve(undefined),
    unpack: () => Promise.resolve(),
  };
}
