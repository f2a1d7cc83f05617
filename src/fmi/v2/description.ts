import { child, children, type XmlElement } from '../../base/xml';
import { causalities, variabilities, type Capabilities, type Variable } from '../description';
import {
  readInitial,
  readScalarVariable,
  readTypes,
  readUnits,
  type AttributeReader,
  type VersionParts,
} from '../description-parts';

function readVariable(
  element: XmlElement,
  types: Map<string, XmlElement | undefined>,
  read: AttributeReader,
): Variable {
  const variable = readScalarVariable(element, types, read);
  const causality = read.choice(element, 'causality', causalities, 'local');
  const stated = read.choice(element, 'variability', variabilities, 'continuous');
  const variability = stated === 'continuous' && variable.storage !== 'Float64' ? 'discrete' : stated;
  return { ...variable, causality, variability, initial: readInitial(element, { causality, variability }, read) };
}

function readCapabilities(element: XmlElement | undefined, read: AttributeReader): Capabilities | undefined {
  return (
    element && {
      identifier: read.required(element, 'modelIdentifier'),
      canRestoreState: read.flag(element, 'canGetAndSetFMUstate') ?? false,
      needsCompletedSteps: !read.flag(element, 'completedIntegratorStepNotNeeded'),
    }
  );
}

export function readFmi2(root: XmlElement, read: AttributeReader): VersionParts {
  const types = readTypes(root);
  return {
    token: read.required(root, 'guid'),
    interfaces: {
      me: readCapabilities(child(root, 'ModelExchange'), read),
      cs: readCapabilities(child(root, 'CoSimulation'), read),
    },
    variables: children(child(root, 'ModelVariables'), 'ScalarVariable').map((it) => readVariable(it, types, read)),
    units: readUnits(root, read),
    stateCount: children(child(child(root, 'ModelStructure'), 'Derivatives'), 'Unknown').length,
    indicatorCount: read.unsigned(root, 'numberOfEventIndicators', '0'),
  };
}
