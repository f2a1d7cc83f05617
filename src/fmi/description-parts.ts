import { child, children, type XmlElement } from '../base/xml';
import { AttributeReader } from './attribute-reader';
import type { Capabilities, ModelDescription, StorageType, Unit, Variable } from './description';

/** What differs between the versions of FMI. */
export type VersionParts = Pick<
  ModelDescription,
  'token' | 'interfaces' | 'variables' | 'units' | 'stateCount' | 'indicatorCount'
>;

const baseUnitNames = ['kg', 'm', 's', 'A', 'K', 'mol', 'cd'] as const;

/** Spells exponents of the base units, so that convertible units spell the same. A radian counts as 1. */
export function dimensionOf(exponent: (name: (typeof baseUnitNames)[number]) => number | undefined): string {
  return baseUnitNames.map((name) => exponent(name) ?? 0).join(' ');
}

/** The unit definitions of FMI 2 and 3. */
export function readUnits(root: XmlElement, read: AttributeReader): Map<string, Unit> {
  return new Map(
    children(child(root, 'UnitDefinitions'), 'Unit').map((unit) => {
      const base = child(unit, 'BaseUnit');
      const linear = children(unit, 'DisplayUnit').filter((display) => !read.flag(display, 'inverse'));
      return [
        unit.attributes.name ?? '',
        {
          base: base && { ...read.linear(base), dimension: dimensionOf((name) => read.real(base, name)) },
          display: new Map(linear.map((display) => [display.attributes.name ?? '', read.linear(display)])),
        },
      ];
    }),
  );
}

/** `initial` of FMI 2 and 3, whose default follows from the causality and variability. */
export function readInitial(
  element: XmlElement,
  { causality, variability }: Pick<Variable, 'causality' | 'variability'>,
  read: AttributeReader,
): Variable['initial'] {
  const given = variability === 'constant' || ['parameter', 'structuralParameter', 'input'].includes(causality);
  return read.choice(element, 'initial', ['exact', 'approx', 'calculated'], given ? 'exact' : 'calculated');
}

/** Undefined if the description does not say which state a derivative belongs to. */
export function jacobianOf(
  states: (number | undefined)[],
  derivatives: (number | undefined)[],
): Capabilities['jacobian'] {
  const isWhole = (references: (number | undefined)[]): references is number[] => references.every(Number.isInteger);
  return isWhole(states) && isWhole(derivatives) ? { states, derivatives } : undefined;
}

const scalarStorage: Partial<Record<string, StorageType>> = {
  Real: 'Float64',
  Integer: 'Int32',
  Enumeration: 'Int32',
  Boolean: 'Boolean',
  String: 'String',
};

/** What a `<ScalarVariable>` says in the same way in FMI 1 and 2. */
export function readScalarVariable(
  element: XmlElement,
  types: ReadonlyMap<string, XmlElement | undefined>,
  read: AttributeReader,
): Omit<Variable, 'causality' | 'variability' | 'initial'> {
  const name = read.required(element, 'name');
  const typed =
    element.children.find((candidate) => Object.hasOwn(scalarStorage, candidate.name)) ??
    read.refuse(element, `The variable '${name}' has no type.`);
  const storage = scalarStorage[typed.name]!;
  return {
    name,
    reference: read.unsigned(element, 'valueReference'),
    type: typed.name,
    storage,
    dimensions: [],
    description: element.attributes.description || undefined,
    start: read.scalar(typed, 'start', storage),
    ...read.inherited(typed, read.declaredType(typed, types), storage),
  };
}

/** The types that FMI 1 and 2 define: each is the one child of a named element. */
export function readTypes(root: XmlElement): Map<string, XmlElement | undefined> {
  const definitions = child(root, 'TypeDefinitions')?.children ?? [];
  return new Map(definitions.map((type) => [type.attributes.name ?? '', type.children[0]]));
}

/** Reads the `dependencies` of an output in FMI 2 and 3. `find` gives the variable that a number there stands for. */
export function readDependencies(entry: XmlElement, key: string, find: (number: number) => Variable | undefined): void {
  const output = find(Number(entry.attributes[key]));
  const listed = entry.attributes.dependencies?.split(/\s+/).filter(Boolean);
  if (!output || !listed) return;
  const known = listed.flatMap((number) => find(Number(number)) ?? []);
  output.dependsOn = known.filter(({ causality }) => causality === 'input').map(({ name }) => name);
}
