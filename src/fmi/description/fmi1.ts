import { child, children, type XmlElement } from '../../base/xml/xml';
import type { AttributeReader } from './attribute-reader';
import type { Unit, Variable } from './description';
import { readScalarVariable, readTypes, variabilityOf, type VersionParts } from './description-parts';

function readVariable(
  element: XmlElement,
  types: Map<string, XmlElement | undefined>,
  read: AttributeReader,
): Variable {
  const variable = readScalarVariable(element, types, read);
  const role = read.choice(element, 'causality', ['input', 'output', 'internal', 'none'], 'internal');
  const change = read.choice(element, 'variability', ['constant', 'parameter', 'discrete', 'continuous'], 'continuous');
  const hasStart = variable.start !== undefined;
  const internal = change !== 'parameter' ? 'local' : hasStart ? 'parameter' : 'calculatedParameter';
  const steady = change === 'parameter' ? 'fixed' : change;
  // A spread that further keys follow is ten times as slow.
  return Object.assign(variable, {
    causality: role === 'input' || role === 'output' ? role : internal,
    variability: variabilityOf(variable, steady),
    initial: hasStart || role === 'input' ? 'exact' : 'calculated',
    dependsOn: child(element, 'DirectDependency')?.children.map(({ text = '' }) => text.trim()),
    negated: element.attributes.alias === 'negatedAlias' || undefined,
  } as const);
}

function readUnits(root: XmlElement, read: AttributeReader): Map<string, Unit> {
  return new Map(
    children(child(root, 'UnitDefinitions'), 'BaseUnit').map((unit) => {
      const displays = children(unit, 'DisplayUnitDefinition');
      const display = new Map(
        displays.map((shown) => [shown.attributes.displayUnit ?? '', read.linear(shown, 'gain')]),
      );
      return [unit.attributes.unit ?? '', { display }];
    }),
  );
}

export function readFmi1(root: XmlElement, read: AttributeReader): VersionParts {
  const types = readTypes(root);
  const shared = { identifier: read.required(root, 'modelIdentifier'), canRestoreState: false };
  const implementation = child(root, 'Implementation');
  const offers = child(implementation?.children[0], 'Capabilities');
  const cs = {
    ...shared,
    hasVariableStep: read.flag(offers, 'canHandleVariableCommunicationStepSize'),
    canRejectSteps: read.flag(offers, 'canRejectSteps'),
    canInterpolateInputs: read.flag(offers, 'canInterpolateInputs'),
    outputDerivativeOrder: read.real(offers, 'maxOutputDerivativeOrder'),
  };
  return {
    token: read.required(root, 'guid'),
    interfaces: implementation ? { cs } : { me: shared },
    variables: children(child(root, 'ModelVariables'), 'ScalarVariable').map((it) => readVariable(it, types, read)),
    units: readUnits(root, read),
    stateCount: read.unsigned(root, 'numberOfContinuousStates', '0'),
    indicatorCount: read.unsigned(root, 'numberOfEventIndicators', '0'),
  };
}
