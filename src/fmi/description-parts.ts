import type { Diagnostic } from '../base/diagnostic';
import { BadInput } from '../base/failure';
import type { Scalar } from '../base/value';
import { child, children, type XmlDocument, type XmlElement } from '../base/xml';
import type { Capabilities, Linear, ModelDescription, StorageType, Unit, Variable } from './description';
import { parseScalar } from './literal';

/** What differs between the versions of FMI. */
export type VersionParts = Pick<
  ModelDescription,
  'token' | 'interfaces' | 'variables' | 'units' | 'stateCount' | 'indicatorCount'
>;

const maxWarnings = 100;

/** Reads attributes for the readers of all versions, and collects their warnings. */
export class AttributeReader {
  readonly warnings: Diagnostic[] = [];
  /** Where each unit is first used. */
  readonly unitUses = new Map<string, XmlElement>();

  constructor(private readonly document: XmlDocument) {}

  warn(element: XmlElement, message: string): void {
    if (this.warnings.length < maxWarnings)
      this.warnings.push({ ...this.document.placeOf(element), severity: 'warning', message });
  }

  refuse(element: XmlElement, message: string): never {
    throw new BadInput(`${message} Export the FMU again.`, this.document.placeOf(element));
  }

  required(element: XmlElement, name: string): string {
    return element.attributes[name] ?? this.refuse(element, `<${element.name}> lacks its attribute '${name}'.`);
  }

  /** A value that the model can do without: a malformed one is a warning. */
  scalar(element: XmlElement | undefined, name: string, type: StorageType): Scalar | undefined {
    const text = element?.attributes[name];
    if (!element || text === undefined) return undefined;
    const value = parseScalar(text, type);
    if (value === undefined) this.warn(element, `${name}="${text}" is no ${type} value, and is ignored.`);
    return value;
  }

  real(element: XmlElement | undefined, name: string): number | undefined {
    return this.scalar(element, name, 'Float64') as number | undefined;
  }

  flag(element: XmlElement | undefined, name: string): boolean | undefined {
    return this.scalar(element, name, 'Boolean') as boolean | undefined;
  }

  /** A reference or a count. A wrong one would give wrong values, so a malformed one is an error. */
  unsigned(element: XmlElement, name: string, fallback?: string): number {
    const text = element.attributes[name] ?? fallback ?? this.required(element, name);
    const value = parseScalar(text, 'UInt32') as number | undefined;
    return value ?? this.refuse(element, `${name}="${text}" is not a whole number from 0 up.`);
  }

  choice<T extends string>(element: XmlElement, name: string, choices: readonly T[], fallback: T): T {
    const text = element.attributes[name]?.trim();
    const known = choices.find((choice) => choice === text);
    if (text !== undefined && !known) this.warn(element, `${name}="${text}" is unknown, and is read as ${fallback}.`);
    return known ?? fallback;
  }

  /** The type that a variable declares, out of those that the description defines. */
  declaredType(element: XmlElement, types: ReadonlyMap<string, XmlElement | undefined>): XmlElement | undefined {
    const name = element.attributes.declaredType;
    if (name === undefined) return undefined;
    if (!types.has(name)) this.warn(element, `declaredType="${name}" is not defined, and is ignored.`);
    return types.get(name);
  }

  /** The attributes that a variable either has itself or inherits from its declared type. */
  inherited(
    own: XmlElement,
    declared: XmlElement | undefined,
    storage: StorageType,
  ): Pick<Variable, 'min' | 'max' | 'unit' | 'relativeQuantity' | 'items' | 'enumeration'> {
    const holder = (name: string): XmlElement | undefined => (own.attributes[name] === undefined ? declared : own);
    const items =
      declared &&
      children(declared, 'Item').map((item, i) => ({
        name: item.attributes.name ?? '',
        value: (this.scalar(item, 'value', storage) ?? i + 1) as number | bigint,
      }));
    const unit = holder('unit')?.attributes.unit || undefined;
    if (unit !== undefined && !this.unitUses.has(unit)) this.unitUses.set(unit, holder('unit')!);
    return {
      min: this.scalar(holder('min'), 'min', storage) as number | bigint | undefined,
      max: this.scalar(holder('max'), 'max', storage) as number | bigint | undefined,
      unit,
      relativeQuantity: this.flag(holder('relativeQuantity'), 'relativeQuantity'),
      items: items?.length ? items : undefined,
      enumeration: items?.length ? own.attributes.declaredType : undefined,
    };
  }

  linear(element: XmlElement, factor = 'factor'): Linear {
    return { factor: this.real(element, factor) ?? 1, offset: this.real(element, 'offset') ?? 0 };
  }
}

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
