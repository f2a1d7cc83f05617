import { join } from 'node:path';
import { BadInput } from '../../base/failure';
import { child, children, maxXmlBytes, parseXml, type XmlElement } from '../../base/xml/xml';
import type { Fmu } from '../archive/fmu';
import { hostPlatforms } from '../archive/host';

/** Files that are compiled alike. Paths are relative to `sources/`. */
export interface SourceSet {
  files: string[];
  /** Such as `C99` or `C++17`. */
  language?: string;
  /** As `NAME` or `NAME=VALUE`. */
  definitions: string[];
  includeFolders: string[];
  /** The compiler that `options` are meant for, if they are not for any. */
  compiler?: string;
  options: string[];
}

export interface Build {
  sets: SourceSet[];
  libraries: string[];
}

const namesIn = (element: XmlElement | undefined, kind: string): string[] =>
  children(element, kind).flatMap(({ attributes }) => attributes.name?.replaceAll('\\', '/') ?? []);

async function rootOf(fmu: Fmu, path: string): Promise<XmlElement | undefined> {
  const bytes = await fmu.read(path, maxXmlBytes);
  return bytes && parseXml(bytes, join(fmu.file, path)).root;
}

function sourceSet(element: XmlElement): SourceSet {
  const { language, compiler, compilerOptions = '' } = element.attributes;
  const definitions = children(element, 'PreprocessorDefinition')
    .filter(({ attributes }) => attributes.optional !== 'true' && attributes.optional !== '1')
    .map(({ attributes: { name = '', value } }) => (value === undefined ? name : `${name}=${value}`));
  const options = (compilerOptions.match(/(?:[^\s"]|"[^"]*")+/g) ?? []).map((it) => it.replaceAll('"', ''));
  const [files, includeFolders] = [namesIn(element, 'SourceFile'), namesIn(element, 'IncludeDirectory')];
  return { files, language, definitions, includeFolders, compiler, options };
}

/** The configuration for this machine, or else the one for any. */
function configurationIn(root: XmlElement | undefined, identifier: string): XmlElement | undefined {
  const own = children(root, 'BuildConfiguration').filter(
    ({ attributes }) => attributes.modelIdentifier === identifier,
  );
  return (
    own.find(({ attributes: { platform = '' } }) => hostPlatforms(3).some((it) => platform.startsWith(it))) ??
    own.find(({ attributes }) => !attributes.platform)
  );
}

/** How one interface of an FMU is built: by its build description, or else by the `SourceFiles` of FMI 2. */
export async function readBuild(fmu: Fmu, kind: 'me' | 'cs'): Promise<Build> {
  const { identifier } = fmu.description.interfaces[kind]!;
  const configuration = configurationIn(await rootOf(fmu, 'sources/buildDescription.xml'), identifier);
  const sets = children(configuration, 'SourceFileSet').map(sourceSet);
  if (sets.length > 0) return { sets, libraries: namesIn(configuration, 'Library') };

  const element = child(await rootOf(fmu, 'modelDescription.xml'), kind === 'me' ? 'ModelExchange' : 'CoSimulation');
  const files = namesIn(child(element, 'SourceFiles'), 'File');
  if (files.length > 0) return { sets: [{ files, definitions: [], includeFolders: [], options: [] }], libraries: [] };
  throw new BadInput(
    `This FMU has no binary for this machine, and does not say which of its sources make ${identifier} here. Export it again.`,
    { file: fmu.file },
  );
}
