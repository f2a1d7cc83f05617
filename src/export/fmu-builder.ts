import { execFile } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import JSZip from 'jszip';
import { causeOf, codeOf, Failure } from '../base/failure';
import { hostPlatforms, libraryExtension } from '../fmi/platform';
import { describeFmi2, describeFmi3 } from './description-writer';
import type { ModelSpec } from './model-spec';
import { variablesHeader } from './variables-header';

async function compile(sources: string[], includes: string[], library: string): Promise<void> {
  const compiler = process.env.CC ?? 'cc';
  const flags = ['-std=c99', '-O2', '-Wall', '-Wextra', '-shared', '-fPIC', '-fvisibility=hidden'];
  try {
    await promisify(execFile)(compiler, [
      ...flags,
      ...includes.map((folder) => `-I${folder}`),
      ...sources,
      '-o',
      library,
      '-lm',
    ]);
  } catch (error) {
    const cause =
      codeOf(error) === 'ENOENT' ? `there is no C compiler named ${compiler}. Install one, or set CC.` : causeOf(error);
    throw new Failure(`Cannot compile the model: ${cause}`);
  }
}

/** How a model is offered in one version of FMI. */
export interface Binding {
  majorVersion: number;
  /** The C file with that version's functions, relative to the shell's folder. */
  source: string;
  describe(spec: ModelSpec): string;
}

export const fmi2: Binding = { majorVersion: 2, source: 'fmi2.c', describe: describeFmi2 };
export const fmi3: Binding = { majorVersion: 3, source: 'fmi3.c', describe: describeFmi3 };

/** Compiles a model's C file with the shell in `shellFolder`, and returns the FMU's bytes. */
export async function buildFmu(
  spec: ModelSpec,
  modelFile: string,
  shellFolder: string,
  binding: Binding,
): Promise<Buffer> {
  const scratch = mkdtempSync(join(tmpdir(), 'fmublock-build-'));
  try {
    const library = spec.name + libraryExtension;
    writeFileSync(join(scratch, 'variables.h'), variablesHeader(spec));
    const shell = ['core.c', 'co_simulation.c', binding.source].map((file) => resolve(shellFolder, file));
    await compile([modelFile, ...shell], [scratch, shellFolder], join(scratch, library));
    return await new JSZip()
      .file('modelDescription.xml', binding.describe(spec))
      .file(`binaries/${hostPlatforms(binding.majorVersion)[0]}/${library}`, readFileSync(join(scratch, library)))
      .generateAsync({ type: 'nodebuffer', compression: 'DEFLATE' });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
