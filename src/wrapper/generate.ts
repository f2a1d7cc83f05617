import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Diagnostic } from '../base/diagnostic';
import { BadInput } from '../base/failure';
import { isFolder, readInput, replaceFile } from '../base/files';
import { maxXmlBytes } from '../base/xml';
import { openFmu } from '../fmi/fmu';
import type { BlockType, Target } from '../iec61499/block-type';
import { identifierFault, legalIdentifier } from '../iec61499/identifier';
import { fileNameOf, generatedBy, writeBlockType } from '../iec61499/type-writer';
import { loadMapping, type CheckedMapping } from '../mapping/check';
import { draftMapping } from '../mapping/draft';
import { mappingSuffix } from '../mapping/schema';
import { wrapperTypes } from './wrapper-types';

export interface GenerateOptions {
  /** Default: the folder of the model or mapping. */
  out?: string;
  name?: string;
  target?: Target;
  /** For a new mapping, where `target` is not given. An existing mapping's own target goes before it. */
  usualTarget?: Target;
  /** Told of each file at once, since a later step may fail. A kept one was there before and is unchanged. */
  onFile?(file: string, action: 'wrote' | 'kept'): void;
}

export interface Generated {
  mapping: string;
  warnings: Diagnostic[];
}

async function mappingFor(model: string, options: GenerateOptions): Promise<CheckedMapping> {
  const { description } = await openFmu(model);
  const stem = /\.xml$/i.test(model) ? description.modelName : basename(resolve(model)).replace(/\.fmu$/i, '');
  const folder = options.out ?? join(model, '..');
  const file = join(folder, (options.name ?? legalIdentifier(stem, 'FMU')) + mappingSuffix);
  if (existsSync(file)) {
    const checked = await loadMapping(file);
    if (realpathSync(checked.fmu.file) !== realpathSync(model)) {
      throw new BadInput(`This mapping is for another model, ${checked.fmu.file}. Choose another name or folder.`, {
        file,
      });
    }
    options.onFile?.(file, 'kept');
    return checked;
  }
  replaceFile(
    file,
    draftMapping(
      description,
      relative(folder, model).replaceAll('\\', '/') || '.',
      options.target ?? options.usualTarget ?? '4diac3',
    ),
  );
  options.onFile?.(file, 'wrote');
  return loadMapping(file);
}

function writeType(type: BlockType, folder: string, options: GenerateOptions): void {
  const file = join(folder, fileNameOf(type));
  if (existsSync(file) && !readInput(file, maxXmlBytes).includes(generatedBy)) {
    // A communication type is fixed by its name, so the user's own serves as well.
    if (!type.network) return options.onFile?.(file, 'kept');
    throw new BadInput('fmublock did not generate this file, and will not replace it. Choose another name or folder.', {
      file,
    });
  }
  replaceFile(file, writeBlockType(type));
  options.onFile?.(file, 'wrote');
}

/** From a model: its mapping, unless that exists, and the block types. From a mapping: the block types. */
export async function generate(source: string, options: GenerateOptions = {}): Promise<Generated> {
  const { name } = options;
  const fault = name === undefined ? undefined : identifierFault(name);
  if (fault) throw new BadInput(`The name '${name!}' ${fault}. Try '${legalIdentifier(name!, 'FMU')}'.`);

  const isMapping = /\.jsonc?$/i.test(source) && !isFolder(source);
  const checked = await (isMapping ? loadMapping(source) : mappingFor(source, options));
  const { document, mapping } = checked;
  const types = wrapperTypes(checked, options.target ?? mapping.target ?? '4diac3', name);
  if (types.length === 0)
    document.warn(['channels'], 'There is no channel, so there is no wrapper. Add one with the variables to send.');
  for (const type of types) writeType(type, options.out ?? dirname(document.file), options);
  return { mapping: document.file, warnings: document.diagnostics };
}
