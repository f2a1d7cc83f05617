import { Failure } from '../../base/failure';
import type { Value } from '../../base/value';
import { preferredStep } from '../../fmi/communication-step';
import type { Connection, SystemStructure } from '../../fmi/description';
import { nameOf } from '../../fmi/system';
import { loadFmu, type ModelSetup } from '../load-fmu';
import type { Model } from '../model';
import { arriving, Exchange } from './exchange';
import { planExchange } from '../../fmi/exchange-plan';
import { SystemAccess } from './system-access';
import { SystemModel } from './system-model';

/** Initialises each member with the outputs of those before it. */
export function loadSystem(
  { executable, experiment, solver }: ModelSetup,
  system: SystemStructure,
  log: (line: string) => void,
): Model {
  const plan = planExchange(system, executable.kind);
  const access = new SystemAccess(system);
  const { models } = access;
  const given = access.distribute(experiment.values);
  const inbound = system.members.map((): Connection[] => []);
  for (const connection of system.connections) inbound[connection.to.member]!.push(connection);
  try {
    for (const index of plan.startOrder) {
      const member = executable.members[index]!;
      const values = given[index]!;
      for (const { from, to } of inbound[index]!) {
        const name = (): string => nameOf(system, to);
        const read: Value[] = [];
        models[from.member]?.reader([from.variable])(read);
        if (read.length > 0) values.push({ variable: to.variable, value: arriving(read[0]!, to, to.variable, name) });
        else if (to.variable.causality !== 'input')
          throw new Failure(`The parameter ${name()} is in a loop, so it has no value at the start.`);
      }
      const isFixed = member.kind === 'cs' && !member.description.interfaces.cs!.hasVariableStep;
      const reactsAtOnce = plan.reactions[index] === 'tiny step';
      // The last exchange needs room for its tiny steps.
      const stop =
        experiment.stop !== undefined && reactsAtOnce
          ? experiment.stop + 1e-5 * Math.max(1, Math.abs(experiment.stop) / 1000)
          : experiment.stop;
      models[index] = loadFmu(
        {
          executable: member,
          experiment: { ...experiment, stop, values },
          solver: { ...solver, maxStep: (isFixed ? preferredStep(member.description) : undefined) ?? solver.maxStep },
          looksAhead: member.kind === 'me',
          reactsAtOnce,
        },
        (line) => log(`${system.members[index]!.name}: ${line}`),
      );
    }
    const members = models.map((model, i) => ({ model, looksAhead: executable.members[i]!.kind === 'me' }));
    return new SystemModel(members, new Exchange(system, plan, models), access, experiment.start, solver.maxStep);
  } catch (error) {
    models.forEach((model) => model.close());
    throw error;
  }
}
