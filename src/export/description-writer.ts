import { element, list, writeXml, type XmlNode } from '../base/xml-writer';
import { tokenOf, variablesOf, type ModelSpec, type SpecifiedVariable } from './model-spec';

const typeNames = { Float64: 'Real', Int32: 'Integer', Boolean: 'Boolean', String: 'String' };

export function writeDescription(spec: ModelSpec): string {
  const variables = variablesOf(spec);
  const stateOf = ({ name }: SpecifiedVariable): number =>
    variables.findIndex((it) => it.state && `der(${it.name})` === name);
  const unknowns = (isWanted: (variable: SpecifiedVariable) => boolean): XmlNode[] =>
    variables.flatMap((variable, i) => (isWanted(variable) ? element('Unknown', { index: i + 1 }) : []));
  const units = [...new Set(variables.flatMap(({ unit }) => unit ?? []))];

  const scalars = variables.map((variable, valueReference) => {
    const { name, description, causality, variability, start, unit, nominal } = variable;
    const initial = start !== undefined && (causality === 'local' || causality === 'output') ? 'exact' : undefined;
    const derivative = stateOf(variable) + 1 || undefined;
    return element('ScalarVariable', { name, valueReference, description, causality, variability, initial }, [
      element(typeNames[variable.type], { unit, nominal, start: start?.toString(), derivative }),
    ]);
  });
  const header = {
    fmiVersion: '2.0',
    modelName: spec.name,
    guid: tokenOf(spec),
    description: spec.description,
    generationTool: 'fmublock',
    numberOfEventIndicators: spec.indicators ?? 0,
  };
  return writeXml(
    element('fmiModelDescription', header, [
      element('ModelExchange', {
        modelIdentifier: spec.name,
        completedIntegratorStepNotNeeded: String(!spec.needsCompletedSteps),
        canNotUseMemoryManagementFunctions: 'true',
      }),
      ...list(
        'UnitDefinitions',
        units.map((name) => element('Unit', { name })),
      ),
      element('DefaultExperiment', { stopTime: spec.stopTime }),
      element('ModelVariables', {}, scalars),
      element('ModelStructure', {}, [
        ...list(
          'Outputs',
          unknowns(({ causality }) => causality === 'output'),
        ),
        ...list(
          'Derivatives',
          unknowns((variable) => stateOf(variable) >= 0),
        ),
        ...list(
          'InitialUnknowns',
          unknowns((it) => stateOf(it) >= 0 || (it.causality === 'output' && it.start === undefined)),
        ),
      ]),
    ]),
  );
}
