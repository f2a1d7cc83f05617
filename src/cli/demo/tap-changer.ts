import { compareTables } from '../../analysis/signals/comparison';
import { edgeRows } from '../../analysis/signals/comparison-text';
import type { SimulateRequest } from '../../api/jobs/simulate';
import { formatTable } from '../../base/text/table';
import type { Table } from '../../records/tables/table-reader';
import { print } from '../output';
import { column, type Lab } from './lab';

const numbers = (rows: string[][], from: number): string => formatTable(rows, [...rows[0]!.keys()].slice(from));
const figure = (value: number | null): string => (value ?? NaN).toPrecision(3);

function outcome(name: string, table: Table): string[] {
  const { times, values } = column(table, 'tap');
  const steps = [...times].flatMap((time, i) =>
    i > 0 && values[i] !== values[i - 1] ? `${values[i]!} at ${time.toFixed(2)}` : [],
  );
  return [name, String(values.at(-1)), column(table, 'voltage').values.at(-1)!.toFixed(1), steps.join(', ')];
}

const predictive = 'Transformer.fmublock.json';
const periodic = 'Periodic.fmublock.json';
const costly = 'Costly.fmublock.json';
/** In seconds. */
const latency = 0.005;

async function closedLoop(lab: Lab): Promise<void> {
  const outcomes = [
    ['Closed loop', 'last tap', 'V', 'tap at s'],
    outcome('reference', await lab.simulate(predictive, {}, 'reference.csv')),
    outcome('5 ms of latency', await lab.simulate(predictive, { latency }, 'latency.csv')),
  ];
  const delays = [['Delay in s', 'stage', 'samples', 'mean', 'variance', 'max']];
  for (const [name, mapping] of Object.entries({ predictive, periodic, 'predictive, costly': costly })) {
    const { table, summary } = await lab.realTime(mapping);
    outcomes.push(outcome(name, table));
    for (const stage of ['begin', 'end'] as const) {
      const { count, mean, variance, max } = summary.delay[stage];
      delays.push([name, stage, String(count), ...[mean, variance, max].map(figure)]);
    }
  }
  print(`${formatTable(outcomes, [1, 2])}\n\n${numbers(delays, 2)}\n`);
}

async function openLoop(lab: Lab): Promise<void> {
  const locked = (mapping: string, name: string, options: SimulateRequest = {}): Promise<Table> =>
    lab.simulate(mapping, { set: [['isLocked', 'true']], ...options }, `open-loop-${name}.csv`);
  print(
    "In the open loop, the tap is locked. These are the delays of the controller's commands, with 5 ms of latency.\n",
  );
  const reference = await locked(predictive, 'reference');
  for (const [name, mapping] of Object.entries({ Predictive: predictive, Periodic: periodic })) {
    const table = await locked(mapping, name.toLowerCase(), { latency });
    print(`${name}:\n${numbers(edgeRows(compareTables(table, reference, ['up', 'down'])), 1)}\n`);
  }
}

export async function tapChanger(lab: Lab): Promise<void> {
  print('A tap changer and its band controller: in virtual time, and then three runs of 12 s in real time.\n');
  await closedLoop(lab);
  await openLoop(lab);
}
