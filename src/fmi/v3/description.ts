import type { Scalar, Value } from '../../base/value';
import { child, children, type XmlElement } from '../../base/xml';
import {
  causalities,
  integerRanges,
  isFloatType,
  variabilities,
  type Capabilities,
  type Dimension,
  type StorageType,
  type Variable,
} from '../description';
import { readInitial, readUnits, type AttributeReader, type VersionParts } from '../description-parts';
import { parseScalar } from '../literal';

const storageTypes = [...Object.keys(integerRanges), 'Float32', 'Float64', 'Boolean', 'String', 'Binary', 'Clock'];

function readStart(
  element: XmlElement,
  storage: StorageType,
  isArray: boolean,
  read: AttributeReader,
): Value | undefined {
  const texts =
    storage === 'String' || storage === 'Binary'
      ? children(element, 'Start').map((start) => start.attributes.value ?? '')
      : (element.attributes.start?.split(/\s+/).filter(Boolean) ?? []);
  const values = texts.map((text) => parseScalar(text, storage));
  if (values.includes(undefined)) read.warn(element, `The start value is no ${storage} value, and is ignored.`);
  else if (values.length > 0) return isArray ? (values as Scalar[]) : values[0];
  return undefined;
}

function readDimension(element: XmlElement, read: AttributeReader): Dimension {
  return element.attributes.start === undefined
    ? { reference: read.unsigned(element, 'valueReference') }
    : { length: read.unsigned(element, 'start') };
}

function readVariable(element: XmlElement, types: Map<string, XmlElement>, read: AttributeReader): Variable {
  const type = element.name;
  if (type !== 'Enumeration' && !storageTypes.includes(type)) read.refuse(element, `<${type}> is no type of FMI 3.`);
  const storage = (type === 'Enumeration' ? 'Int64' : type) as StorageType;
  const causality = read.choice(element, 'causality', causalities, 'local');
  const usual = /parameter/i.test(causality) ? 'fixed' : isFloatType(storage) ? 'continuous' : 'discrete';
  const variability = read.choice(element, 'variability', variabilities, usual);
  const dimensions = children(element, 'Dimension').map((dimension) => readDimension(dimension, read));
  return {
    name: read.required(element, 'name'),
    reference: read.unsigned(element, 'valueReference'),
    type,
    storage,
    causality,
    variability,
    initial: readInitial(element, { causality, variability }, read),
    dimensions,
    description: element.attributes.description || undefined,
    start: readStart(element, storage, dimensions.length > 0, read),
    ...read.inherited(element, read.declaredType(element, types), storage),
  };
}

function readCapabilities(element: XmlElement | undefined, read: AttributeReader): Capabilities | undefined {
  return (
    element && {
      identifier: read.required(element, 'modelIdentifier'),
      canRestoreState: read.flag(element, 'canGetAndSetFMUState') ?? false,
      needsCompletedSteps: read.flag(element, 'needsCompletedIntegratorStep') ?? false,
    }
  );
}

export function readFmi3(root: XmlElement, read: AttributeReader): VersionParts {
  const definitions = child(root, 'TypeDefinitions')?.children ?? [];
  const types = new Map(definitions.map((type) => [type.attributes.name ?? '', type]));
  const structure = child(root, 'ModelStructure');
  return {
    token: read.required(root, 'instantiationToken'),
    interfaces: {
      me: readCapabilities(child(root, 'ModelExchange'), read),
      cs: readCapabilities(child(root, 'CoSimulation'), read),
      se: readCapabilities(child(root, 'ScheduledExecution'), read),
    },
    variables: (child(root, 'ModelVariables')?.children ?? []).map((it) => readVariable(it, types, read)),
    units: readUnits(root, read),
    stateCount: children(structure, 'ContinuousStateDerivative').length,
    indicatorCount: children(structure, 'EventIndicator').length,
  };
}
