import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Archive } from '../../../src/fmi/archive/archive';
import { openFmu, platformsOf } from '../../../src/fmi/archive/fmu';
import { hostPlatforms } from '../../../src/fmi/archive/host';
import { interfacesOf } from '../../../src/fmi/description/description';
import { alteredFmu, describeModel, scalar, testFmu, unpacked, writeFile } from '../../support/files';

const read = async (text) => (await openFmu(writeFile('modelDescription.xml', text))).description;
const facts = ({ name, storage, causality, variability, start, unit }) => [
  name,
  storage,
  causality,
  variability,
  start,
  unit,
];

describe('a model description', () => {
  it('of FMI 1 is told in the terms of the later versions', async () => {
    const description =
      await read(`<fmiModelDescription fmiVersion="1.0" modelName="m" modelIdentifier="m" guid="1" numberOfContinuousStates="2">
      <TypeDefinitions><Type name="T"><RealType unit="K"/></Type></TypeDefinitions>
      <ModelVariables>
        <ScalarVariable name="k" valueReference="0" variability="parameter"><Real start="1e3" declaredType="T"/></ScalarVariable>
        <ScalarVariable name="on" valueReference="0" causality="input"><Boolean start="true"/></ScalarVariable>
      </ModelVariables><Implementation/></fmiModelDescription>`);
    assert.deepEqual([interfacesOf(description), description.stateCount], [['cs'], 2]);
    assert.deepEqual(description.variables.map(facts), [
      ['k', 'Float64', 'parameter', 'fixed', 1000, 'K'],
      ['on', 'Boolean', 'input', 'discrete', true, undefined],
    ]);
  });

  it('of FMI 3 keeps 64 bits, arrays and bytes', async () => {
    const description = await read(`<fmiModelDescription fmiVersion="3.0" modelName="m" instantiationToken="1">
      <ScheduledExecution modelIdentifier="m"/><ModelExchange modelIdentifier="m"/>
      <ModelVariables>
        <UInt64 name="n" valueReference="0" causality="parameter" start="18446744073709551615"/>
        <Float32 name="v" valueReference="1" causality="input" start="1 -INF"><Dimension start="2"/></Float32>
        <Binary name="b" valueReference="2"><Start value="00fF"/></Binary>
      </ModelVariables></fmiModelDescription>`);
    assert.deepEqual(interfacesOf(description), ['me', 'se']);
    assert.deepEqual(
      description.variables.map(({ start, variability }) => [start, variability]),
      [
        [2n ** 64n - 1n, 'fixed'],
        [[1, -Infinity], 'continuous'],
        [Uint8Array.of(0, 255), 'discrete'],
      ],
    );
  });

  it('with a small flaw is read, with a warning at its line', async () => {
    const { variables, warnings } = await read(
      describeModel(`\n${scalar('x', 'output', '<Real declaredType="" start="1,5"/>')}`),
    );
    assert.deepEqual(
      [variables.map(facts), warnings.map(({ range }) => range.start.line)],
      [[['x', 'Float64', 'output', 'continuous', undefined, undefined]], [5, 5]],
    );
  });

  it('is refused where a wrong value could follow', async () => {
    await assert.rejects(
      read(describeModel('<ScalarVariable name="x" valueReference="-1"><Real/></ScalarVariable>')),
      /valueReference="-1" is not a whole number/,
    );
    await assert.rejects(read(describeModel('').replace('"2.0"', '"4.0"')), /FMI 4.0 is unknown/);
  });
});

describe('an FMU', () => {
  it('reads the same from its archive and from its folder', async () => {
    const zipped = await openFmu(testFmu('Ball'));
    const folder = await openFmu(await unpacked(zipped));
    assert.deepEqual([folder.description, platformsOf(folder)], [zipped.description, [hostPlatforms(2)[0]]]);
  });

  it('may have backslashes in its entries', async () => {
    const fmu = await openFmu(
      await alteredFmu('Ball', (zip) => zip.file('binaries\\win64\\Ball.dll', 'x').file('resources\\', '')),
    );
    assert.ok(platformsOf(fmu).includes('win64'));
    assert.deepEqual(readdirSync(join(await unpacked(fmu), 'binaries/win64')), ['Ball.dll']);
  });

  it('is refused if an entry would leave its folder', async () => {
    for (const name of ['../escape', 'a\\..\\..\\escape', 'C:\\escape']) {
      await assert.rejects(
        openFmu(await alteredFmu('Ball', (zip) => zip.file(name, 'x', { createFolders: false }))),
        /would leave the archive's folder/,
      );
    }
  });

  it('is refused for its declared size before it is unpacked, and for outgrowing it', async () => {
    const withSizes = async (size) => {
      const file = await alteredFmu('Ball', (zip) =>
        ['a', 'b', 'c'].forEach((name) => zip.file(name, 'x'.repeat(5000), { compression: 'DEFLATE' })),
      );
      const bytes = readFileSync(file);
      for (let at = 0; (at = bytes.indexOf('PK\x01\x02', at + 1, 'latin1')) > 0;)
        if (bytes.readUInt32LE(at + 24) === 5000) bytes.writeUInt32LE(size, at + 24);
      return Archive.open(bytes, file);
    };
    await assert.rejects(withSizes(2 ** 31 + 5), /limit of 4 GiB/);
    await assert.rejects(withSizes(10), /damaged: a does not match/);
  });
});
