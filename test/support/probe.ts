import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { hostPlatforms } from '../../src/fmi/archive/host';
import { cachedCompiler } from './cached-compiler';
import { newFolder, writeFile } from './files';
import { component, system, writeSsd } from './ssp';

export const binaries = `binaries/${hostPlatforms(2)[0]}`;

/** Compiles a library into an FMU's folder. `path` starts beside the binary, and its last part is the SONAME. */
export function library(folder, path, source, ...flags) {
  const cwd = join(folder, binaries);
  for (const it of [cwd, dirname(join(cwd, path))]) mkdirSync(it, { recursive: true });
  const [compiler, file] = flags.includes('-lstdc++') ? ['g++', 'a.cpp'] : ['cc', 'a.c'];
  const args = ['-shared', '-fPIC', file, '-o', path, `-Wl,-soname,${basename(path)}`, '-L.'];
  const readsOtherFolders = flags.some((flag) => flag.includes('/'));
  writeFile(file, source, cwd);
  execFileSync(readsOtherFolders ? compiler : cachedCompiler(compiler), [...args, '-Wl,-rpath-link,.', ...flags], {
    cwd,
  });
  rmSync(join(cwd, file));
}

const variable = '<ScalarVariable name="y" valueReference="0" causality="output"><Real/></ScalarVariable>';
const versions = {
  1: {
    xml: `modelIdentifier="Probe" guid="1"><ModelVariables>${variable}</ModelVariables><Implementation/>`,
    logger: 'void (*logger)(void *, const char *, int, const char *, const char *, ...)',
    say: 'host.logger(0, "", status, "probe", "%s", text)',
    instantiate: 'fmiInstantiateSlave(S a, S b, S c, S d, double e, char f, char g, Host given) { host = given;',
    names: ['fmiDoStep', 'fmiGetReal', 'fmiInitializeSlave'],
  },
  2: {
    xml: `guid="1"><CoSimulation modelIdentifier="Probe" canHandleVariableCommunicationStepSize="true"/><ModelVariables>${variable}</ModelVariables>`,
    logger: 'void (*logger)(void *, const char *, int, const char *, const char *, ...)',
    say: 'host.logger(0, "", status, "probe", "%s", text)',
    instantiate: 'fmi2Instantiate(S a, int b, S c, S d, Host *given) { host = *given;',
    names: [
      'fmi2DoStep',
      'fmi2GetReal',
      'fmi2SetupExperiment',
      'fmi2EnterInitializationMode',
      'fmi2ExitInitializationMode',
    ],
  },
  3: {
    xml: 'instantiationToken="1"><CoSimulation modelIdentifier="Probe"/><ModelVariables><Float64 name="y" valueReference="0" causality="output"/></ModelVariables>',
    logger: 'void (*logger)(void *, int, const char *, const char *)',
    say: 'host.logger(0, status, "probe", text)',
    instantiate:
      'fmi3InstantiateCoSimulation(S a, S b, S c, char d, char e, char f, char g, S h, size_t i, S j, void *given) { host.logger = given;',
    names: ['fmi3DoStep', 'fmi3GetFloat64', 'fmi3EnterInitializationMode', 'fmi3ExitInitializationMode'],
  },
};

/**
 * The folder of a Co-Simulation FMU whose step runs the C statements `step`. They may set the output `y`, call `say`,
 * use the callbacks in `host`, and return a status. `top` comes before them.
 */
export function probe(step, { top = '', flags = [], fmi = 2, folder = newFolder() } = {}) {
  const { xml, logger, say, instantiate, names } = versions[fmi];
  const [doStep, get, ...idle] = names;
  const text = `<fmiModelDescription fmiVersion="${fmi}.0" modelName="Probe" ${xml}</fmiModelDescription>`;
  writeFile('modelDescription.xml', text, folder);
  const source = `#include <stdlib.h>
    typedef const char *S;
    typedef struct { ${logger}; void *(*allocate)(size_t, size_t); void (*release)(void *); void *last; } Host;
    static Host host;
    static double y;
    static void say(int status, S text) { ${say}; }
    ${top}
    #ifdef __cplusplus
    extern "C" {
    #endif
    void *${instantiate} return &host; }
    int ${doStep}(void) { ${step}; return 0; }
    int ${get}(void *self, void *references, size_t count, double *values) { *values = y; return 0; }
    ${idle.map((name) => `int ${name}(void) { return 0; }`).join('\n')}
    #ifdef __cplusplus
    }
    #endif`;
  library(folder, 'Probe.so', source, ...flags);
  return folder;
}

/** A system of these FMUs, which are named m0, m1 and so on. */
export function systemOf(folders) {
  const members = folders.map((folder, i) => component(`m${i}`, '').replace('".fmu"', `"${folder}"`));
  return writeSsd(system('Top', members));
}
