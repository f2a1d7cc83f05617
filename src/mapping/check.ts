import { existsSync } from 'node:fs';
import { basename, dirname, isAbsolute, join } from 'node:path';
import { hasErrors, type Diagnostic } from '../base/diagnostic';
import { BadInput, CheckFailure } from '../base/failure';
import { missingInterface, usualInterface, usualTolerance, type InterfaceKind } from '../fmi/description';
import { runnableBinary } from '../fmi/executable';
import { openFmu, type Fmu } from '../fmi/fmu';
import type { Experiment } from '../fmi/instance';
import { planChannels } from './channel-plans';
import type { Component } from './component';
import { MappingDocument } from './document';
import type { Mapping } from './schema';
import { SignalResolver } from './signals';
import { startValues } from './start-values';
import { planSolver, planSync } from './synchronisation';
import { validateMapping } from './validation';
import { VariableIndex } from './variable-index';

export interface CheckedMapping {
  document: MappingDocument;
  mapping: Mapping;
  fmu: Fmu;
  component: Component;
}

/** A path from a mapping, which may have been written on Windows. */
function locate(document: MappingDocument, path: string): string {
  const portable = path.replaceAll('\\', '/');
  return isAbsolute(portable) ? portable : join(dirname(document.file), portable);
}

function chooseInterface(document: MappingDocument, mapping: Mapping, fmu: Fmu): InterfaceKind {
  const kind = mapping.interface ?? usualInterface(fmu.description);
  const missing = missingInterface(fmu.description, kind);
  if (missing) document.error(['interface'], `${basename(fmu.file)} ${missing}`);
  return kind;
}

function planExperiment(document: MappingDocument, mapping: Mapping, fmu: Fmu, index: VariableIndex): Experiment {
  const usual = fmu.description.experiment;
  const { start = usual.start ?? 0, stop } = mapping.time;
  if (stop !== undefined && stop <= start)
    document.error(['time', 'stop'], `'stop' must be after the start time, ${start}.`);
  const values = startValues(index, Object.entries(mapping.start), (name, reason) =>
    document.error(['start', name], reason, index.find(name) ? 'value' : 'key'),
  );
  const tolerance = mapping.solver.relativeTolerance ?? usualTolerance(fmu.description);
  return { start, stop, tolerance, values };
}

function planComponent(document: MappingDocument, mapping: Mapping, fmu: Fmu): Component {
  const { variables, units } = fmu.description;
  const index = new VariableIndex(fmu);
  const experiment = planExperiment(document, mapping, fmu, index);
  const resolver = new SignalResolver(document, index, units);
  const channels = planChannels(mapping.channels, resolver, document);
  const kind = chooseInterface(document, mapping, fmu);
  const sync = planSync(document, mapping, fmu, kind);
  return {
    name: basename(document.file).replace(/(\.fmublock)?\.jsonc?$/i, ''),
    interface: kind,
    experiment,
    speed: mapping.time.speed,
    sync,
    solver: planSolver(document, mapping, fmu, kind, sync, experiment.tolerance),
    budget: mapping.budget,
    timeouts: mapping.timeouts,
    variables: channels.length > 0 ? resolver.variables : variables.filter(({ causality }) => causality === 'output'),
    channels,
  };
}

/**
 * Checks a mapping against its model. Warnings stay in the document.
 * Throws a `CheckFailure` with all findings if one is an error, and a `BadInput` if a file cannot be read at all.
 */
export async function checkMapping(document: MappingDocument): Promise<CheckedMapping> {
  const mapping = validateMapping(document);
  if (!mapping) throw new CheckFailure(document.diagnostics);

  const model = locate(document, mapping.model);
  if (!existsSync(model)) {
    throw new BadInput(
      `The model ${model} does not exist. Its path is relative to the mapping.`,
      document.place(['model']),
    );
  }
  const fmu = await openFmu(model);
  const component = planComponent(document, mapping, fmu);
  if (mapping.system !== undefined) {
    if (!existsSync(locate(document, mapping.system))) document.error(['system'], `${mapping.system} does not exist.`);
    else document.warn(['system'], 'The channels are not compared with the system. Compare their types yourself.');
  }
  if (hasErrors(document.diagnostics)) throw new CheckFailure(document.diagnostics);
  return { document, mapping, fmu, component };
}

export function loadMapping(file: string): Promise<CheckedMapping> {
  return checkMapping(MappingDocument.read(file));
}

/** What keeps a sound mapping from running on this machine. It may still run on another. */
export function platformWarnings({ document, fmu, component }: CheckedMapping): Diagnostic[] {
  try {
    runnableBinary(fmu, component.interface);
    return [];
  } catch (error) {
    if (!(error instanceof BadInput)) throw error;
    return [{ ...document.place(['model']), severity: 'warning', message: error.message }];
  }
}
