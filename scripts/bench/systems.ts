import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fmublock, inTurns, type Result } from './target';

/** A chain of first-order lags, each driven by the state of the one before. */
function writeChain(file: string, count: number): string {
  const source = pathToFileURL('build/fmus/Strict.fmu').href;
  const names = Array.from({ length: count }, (_, i) => `m${i}`);
  const elements = names.map((name) => `<Component name="${name}" source="${source}"/>`);
  const connections = names
    .slice(1)
    .map((name, i) => `<Connection startElement="m${i}" startConnector="x" endElement="${name}" endConnector="u"/>`);
  const system = `<System name="Chain"><Elements>${elements.join('')}</Elements><Connections>${connections.join('')}</Connections></System>`;
  writeFileSync(file, `<SystemStructureDescription version="1.0" name="Chain">${system}</SystemStructureDescription>`);
  return file;
}

export function benchSystems(folder: string): Result[] {
  const simulating = (count: number, stop: number) => (): number =>
    fmublock(
      'simulate',
      writeChain(join(folder, `Chain${count}.ssd`), count),
      ...`--stop ${stop} --step 0.01 --record m0.x`.split(' '),
    );
  const [five = NaN, fifty = NaN] = inTurns(3, [simulating(5, 50), simulating(50, 50)]);
  return [
    { name: '5,000 steps of five connected FMUs', value: five, unit: 's' },
    { name: '  fifty, over that', value: fifty / five, unit: '×', bound: 11 },
  ];
}
