import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fmublock, inTurns, type Result } from './target';

/** A chain of one test FMU, each member driven by the `output` of the one before. */
function writeChain(folder: string, fmu: string, count: number, output = 'x'): string {
  const file = join(folder, `${fmu}${count}.ssd`);
  const source = pathToFileURL(`build/fmus/${fmu}.fmu`).href;
  const names = Array.from({ length: count }, (_, i) => `m${i}`);
  const elements = names.map((name) => `<Component name="${name}" source="${source}"/>`);
  const connections = names
    .slice(1)
    .map(
      (name, i) =>
        `<Connection startElement="m${i}" startConnector="${output}" endElement="${name}" endConnector="u"/>`,
    );
  const system = `<System name="Chain"><Elements>${elements.join('')}</Elements><Connections>${connections.join('')}</Connections></System>`;
  writeFileSync(file, `<SystemStructureDescription version="1.0" name="Chain">${system}</SystemStructureDescription>`);
  return file;
}

const simulating = (system: string, flags: string) => (): number => fmublock('simulate', system, ...flags.split(' '));

function growth(folder: string): Result[] {
  const ofCount = (count: number): (() => number) =>
    simulating(writeChain(folder, 'Strict', count), '--stop 50 --step 0.01 --record m0.x');
  const [five = NaN, fifty = NaN] = inTurns(3, [ofCount(5), ofCount(50)]);
  return [
    { name: '5,000 steps of five connected FMUs', value: five, unit: 's' },
    { name: '  fifty, over that', value: fifty / five, unit: '×', bound: 11 },
  ];
}

/** The lags are still rising at the end, so each value is new in each step. A run of one row stands for the start. */
function tinyMembers(folder: string): Result[] {
  const [count, step, stop] = [10, 1e-5, 3];
  const system = writeChain(folder, 'Lag', count);
  const run = (kind: string, until: number): (() => number) =>
    simulating(system, `--interface ${kind} --set m0.u=1 --stop ${until} --step 0.01 --max-step ${step}`);
  const [cs = NaN, csStart = NaN, me = NaN, meStart = NaN] = inTurns(
    5,
    ['cs', 'me'].flatMap((kind) => [run(kind, stop), run(kind, step)]),
  );
  const each = (time: number): number => (1e6 * time) / ((count * stop) / step);
  return [
    { name: 'A step of one of ten tiny members, as Co-Simulation', value: each(cs - csStart), unit: 'µs', bound: 1 },
    { name: '  as Model Exchange', value: each(me - meStart), unit: 'µs', bound: 1 },
  ];
}

/** With a log, the members stay on one thread. */
function costlyMembers(folder: string): Result[] {
  const system = writeChain(folder, 'Heavy', 2, 'y');
  const flags = '--interface cs --stop 600 --step 1';
  const [apart = NaN, inTurn = NaN] = inTurns(3, [
    simulating(system, flags),
    simulating(system, `${flags} --log-categories all`),
  ]);
  return [{ name: 'Two costly members on threads, over one thread', value: apart / inTurn, unit: '×' }];
}

export function benchSystems(folder: string): Result[] {
  return [...growth(folder), ...tinyMembers(folder), ...costlyMembers(folder)];
}
