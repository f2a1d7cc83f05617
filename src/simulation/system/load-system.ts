import { availableParallelism } from 'node:os';
import type { Scalar, Value } from '../../base/value';
import type { Executable } from '../../fmi/archive/executable';
import { assumedValue, shapes, wholeOf } from '../../fmi/description/array-sizes';
import { preferredStep } from '../../fmi/description/communication-step';
import type { SystemStructure, Terminal } from '../../fmi/description/description';
import type { Assignment, Experiment } from '../../fmi/instance';
import { planExchange } from '../../ssp/exchange-plan';
import { planJoints, type Joint } from '../../ssp/joints';
import { rankMembers } from '../../ssp/member-ranks';
import { isContinuous } from '../../ssp/system';
import { Extrapolation } from '../extrapolation/extrapolation';
import { JointModel } from '../joint/joint-model';
import { loadFmu, type InitialisingFmu, type ModelSetup } from '../load-fmu';
import type { Model, Part } from '../model';
import { Exchange } from './exchange';
import { initialiseTogether } from './initialisation';
import { SystemAccess } from './system-access';
import { SystemModel, type SystemMember } from './system-model';
import { Wire, type Wires } from './wire';

/** SSP lets two members have one name with dots in it, but FMI wants each instance to have its own. */
function instanceNames({ members }: SystemStructure): string[] {
  const taken = new Set<string>();
  return members.map(({ name }) => {
    let unique = name;
    for (let count = 2; taken.has(unique); count++) unique = `${name}_${count}`;
    taken.add(unique);
    return unique;
  });
}

/** Each member gets the categories that it names. If none names any, all get all that were asked for. */
function debugLoggingOf(member: Executable, { executable, experiment }: ModelSetup): Experiment['debugLogging'] {
  const { debugLogging } = experiment;
  if (!debugLogging?.categories.length || executable.description.logCategories.length === 0) return debugLogging;
  const categories = debugLogging.categories.filter((name) => member.description.logCategories.includes(name));
  return categories.length > 0 ? { categories } : undefined;
}

function memberSetup(
  setup: ModelSetup,
  member: Executable,
  own: Partial<Experiment>,
  reactsAtOnce: boolean,
): ModelSetup {
  const { experiment, solver, refreshed } = setup;
  const isFixed = member.kind === 'cs' && !member.description.interfaces.cs!.hasVariableStep;
  // The last exchange needs room for its tiny steps.
  const stop =
    experiment.stop !== undefined && reactsAtOnce
      ? experiment.stop + 1e-5 * Math.max(1, Math.abs(experiment.stop) / 1000)
      : experiment.stop;
  return {
    executable: member,
    experiment: { ...experiment, ...own, stop, debugLogging: debugLoggingOf(member, setup) },
    solver: { ...solver, maxStep: (isFixed ? preferredStep(member.description) : undefined) ?? solver.maxStep },
    looksAhead: member.kind === 'me',
    reactsAtOnce,
    refreshed,
  };
}

/** What a member's variable has before any connection sets it. */
function startValueOf({ members }: SystemStructure, given: Assignment[][], { member, variable }: Terminal): Value {
  const whole = wholeOf(variable);
  const value =
    given[member]!.findLast((it) => it.variable.name === whole.name)?.value ??
    assumedValue(whole, shapes(members[member]!.description, given[member]!));
  return variable.element ? (value as Scalar[])[variable.element.index]! : value;
}

interface Loading {
  setup: ModelSetup;
  system: SystemStructure;
  wires: Wires;
  /** The start values of each member. */
  given: Assignment[][];
}

/** An instant of the joint's members alone. Most joints never need one, so it is planned at its first use. */
function exchangeWithin({ members }: Joint, { setup, system, wires }: Loading, parts: readonly Part[]): () => void {
  let exchange: Exchange | undefined;
  const create = (): Exchange => {
    const own = new Set(members);
    const connections = system.connections.filter(({ from, to }) => own.has(from.member) && own.has(to.member));
    const plan = planExchange({ ...system, connections }, setup.executable.kind);
    const stages = plan.stages.filter(({ groups }) => own.has(groups[0]![0]!));
    return new Exchange({ ...plan, stages }, wires, parts);
  };
  return () => (exchange ??= create()).run();
}

/** Takes all FMUs out of Initialization Mode, and puts each into `parts`. Returns what moves them through time. */
function startMembers(loading: Loading, fmus: readonly InitialisingFmu[], parts: Part[]): SystemMember[] {
  const { setup, system, wires, given } = loading;
  const { executable, experiment, solver } = setup;
  const { start, stop = Infinity } = experiment;
  const joints = planJoints(system, executable.kind);
  const ranks = joints.length > 0 ? rankMembers(system, executable.description, given) : [];
  const members = joints.map((joint): SystemMember => {
    const order = joint.members.toSorted((a, b) => ranks[a]! - ranks[b]!);
    const model = new JointModel({
      fmus: new Map(order.map((i) => [i, fmus[i]!.equations!])),
      turns: joint.turns,
      exchangeWithin: exchangeWithin(joint, loading, parts),
      ...{ wires, start, stop, solver },
    });
    for (const [i, member] of model.members) parts[i] = member;
    return { model, looksAhead: true, isPortable: false, fmus: order };
  });
  for (const [i, fmu] of fmus.entries()) {
    if (parts[i]) continue;
    const model = fmu.start();
    parts[i] = model;
    // Of several steps between two exchanges, only the first would be handed over.
    const isPortable = fmu.isPortable === true && (model.fixedStep ?? Infinity) >= solver.maxStep;
    members.push({ model, looksAhead: fmu.equations !== undefined, isPortable, fmus: [i] });
  }
  return members;
}

/** A system that is one set of equations has passed all its values on the way to each exchange. */
function restCheckOf({ connections }: SystemStructure, members: readonly SystemMember[]): (() => boolean) | undefined {
  const joint = members.length === 1 && members[0]!.model;
  return joint instanceof JointModel && connections.every(isContinuous) ? () => joint.isAtRest() : undefined;
}

/** A log that was asked for keeps its order. */
function mayShareThreads({ usesThreads = false, executable, experiment }: ModelSetup): boolean {
  const stepping = executable.members.filter(({ kind }) => kind === 'cs');
  return usesThreads && stepping.length > 1 && !experiment.debugLogging && availableParallelism() > 1;
}

/** Loads all members, and initialises them together. */
export function loadSystem(setup: ModelSetup, system: SystemStructure, log: (line: string) => void): Model {
  const { executable, experiment, solver } = setup;
  const plan = planExchange(system, executable.kind);
  const access = new SystemAccess(system, executable.description);
  const given = access.distribute(experiment.values);
  const names = instanceNames(system);
  const wires = new Map(system.connections.map((connection) => [connection, new Wire(connection, system)]));
  const sharesThreads = mayShareThreads(setup);
  const fmus: InitialisingFmu[] = [];
  try {
    for (const [i, member] of executable.members.entries()) {
      const own = { values: given[i]!, instanceName: names[i]!, sharesThreads };
      const ownLog = (line: string): void => log(`${system.members[i]!.name}: ${line}`);
      fmus.push(loadFmu(memberSetup(setup, member, own, plan.reactions[i] === 'tiny step'), ownLog));
    }
    const instances = fmus.map(({ instance }) => instance);
    const warnings = initialiseTogether(plan, wires, instances, (wire) =>
      startValueOf(system, given, wire.connection.to),
    );
    const members = startMembers({ setup, system, wires, given }, fmus, access.parts);
    const { extrapolation: order = 0, maxStep } = solver;
    const extrapolation = order > 0 ? new Extrapolation(system, wires, access.parts, order, maxStep) : undefined;
    warnings.push(...(extrapolation?.warnings ?? []));
    const exchange = new Exchange(plan, wires, access.parts);
    const parts = { members, exchange, access, extrapolation, isAtRest: restCheckOf(system, members) };
    return new SystemModel(parts, experiment.start, maxStep, warnings);
  } catch (error) {
    for (const { instance } of fmus) instance.close();
    throw error;
  }
}
