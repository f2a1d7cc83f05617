import { fork, type ChildProcess } from 'node:child_process';
import { join } from 'node:path';
import { causeOf } from '../base/failure';
import { removeScratch } from '../base/files';
import type { EngineKind } from '../engine/protocol';
import { libraryEnvironment } from '../fmi/archive/library-path';
import { scratchFolder } from '../fmi/archive/scratch';

/** Node reads this file of certificates before anything else, which can double its start. */
const offline = { NODE_EXTRA_CA_CERTS: undefined };

/** Windows has exit codes where others have signals. */
const windowsFaults: Partial<Record<number, string>> = {
  0xc0000005: 'an access violation',
  0xc00000fd: 'a stack overflow',
  0xc000013a: 'SIGINT',
};

/** An engine's process and its scratch folder. It imports little, so that one can be started before all else has loaded. */
export class EngineChild {
  readonly scratch = scratchFolder();
  /** Where the FMU must be unpacked, so that the libraries beside its binary are found. */
  readonly fmuFolder = join(this.scratch, 'fmu');
  process: ChildProcess | undefined;
  /** Settles with how the process ended. */
  exit: Promise<string> | undefined;

  /** `output` is an open file for what it prints. */
  launch(script: string, output: number, kind: EngineKind): ChildProcess {
    const child = fork(script, [this.scratch, kind], {
      stdio: ['ignore', output, output, 'ipc'],
      serialization: 'advanced',
      execArgv: [],
      // Inside desktop VS Code, the program that runs us is Electron.
      env: {
        ...process.env,
        ELECTRON_RUN_AS_NODE: '1',
        ...libraryEnvironment(this.fmuFolder),
        ...(kind !== 'run' && offline),
      },
    });
    this.exit = new Promise((resolve) => {
      child.once('exit', (code, signal) => resolve(signal ?? windowsFaults[code ?? 0] ?? `exit code ${code ?? 0}`));
      child.once('error', (error) => resolve(causeOf(error)));
    });
    return (this.process = child);
  }

  kill(): void {
    this.process?.kill('SIGKILL');
  }

  /** Afterwards the process and its files are gone. It may be called again. */
  async close(): Promise<void> {
    this.kill();
    await this.exit;
    removeScratch(this.scratch);
  }
}
