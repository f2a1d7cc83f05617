import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fmublock, inTurns, type Result } from './target';

function description(folder: string, count: number): string {
  const variables = Array.from(
    { length: count },
    (_, i) =>
      `<ScalarVariable name="plant.part${i}.x" valueReference="${i}" description="A state of the plant"><Real unit="m" start="${i}.5"/></ScalarVariable>\n`,
  );
  const file = join(folder, `${count}.xml`);
  const head =
    '<fmiModelDescription fmiVersion="2.0" modelName="m" guid="1"><UnitDefinitions><Unit name="m"/></UnitDefinitions>';
  writeFileSync(file, `${head}<ModelVariables>\n${variables.join('')}</ModelVariables></fmiModelDescription>`);
  return file;
}

export function benchReading(folder: string): Result[] {
  const files = [100_000, 1_000_000].map((count) => description(folder, count));
  const [small = NaN, large = NaN] = inTurns(
    3,
    files.map((file) => () => fmublock('info', file)),
  );
  return [
    { name: 'info on 100,000 variables', value: small, unit: 's', bound: 2 },
    { name: 'On ten times as many, over that', value: large / small, unit: '×', bound: 12 },
  ];
}
