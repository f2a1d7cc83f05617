import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { version } from '../../package.json';
import { BadInput, codeOf, diagnosticsOf } from '../base/failure';
import { parseReal } from '../fmi/literal';
import { targets } from '../iec61499/block-type';
import { exitCode, printDiagnostics } from './output';

function seconds(text: string): number {
  const value = parseReal(text);
  if (value === undefined || !Number.isFinite(value))
    throw new InvalidArgumentError('Give a number of seconds, such as 2.5.');
  return value;
}

/** Each command's code is loaded only when it is used, which keeps the start short. */
function action<Options>(load: () => Promise<(argument: string, options: Options) => Promise<number>>) {
  return async (argument: string, options: Options): Promise<void> => {
    process.exitCode = await (await load())(argument, options);
  };
}

const program = new Command('fmublock')
  .description('Runs an FMU as a virtual component of an IEC 61499 application.')
  .version(version)
  .showHelpAfterError("See 'fmublock --help'.")
  .exitOverride();

program
  .command('info')
  .description('describe an FMU')
  .argument('<file>', 'an .fmu, an unpacked folder or a model description')
  .option('--json', 'print JSON')
  .action(action(async () => (await import('./info')).info));

program
  .command('generate')
  .description('write the mapping and the 4diac block types for an FMU')
  .argument('<model|mapping>', 'an FMU, or a mapping whose block types are written again')
  .option('--out <dir>', 'where to write (default: beside the model or mapping)')
  .option('--name <name>', "the block type's name (default: the file's)")
  .addOption(new Option('--target <target>', "the 4diac version (default: the mapping's, or 4diac3)").choices(targets))
  .action(action(async () => (await import('./generate')).generate));

program
  .command('check')
  .description('check a mapping against its model')
  .argument('<mapping>', 'a .fmublock.json file')
  .option('--json', 'print JSON')
  .action(action(async () => (await import('./check')).check));

program
  .command('run')
  .description('run a virtual component in real time, then print its delays')
  .argument('<mapping>', 'a .fmublock.json file')
  .option('--out <dir>', 'the run folder (default: a new one in runs/, beside the mapping)')
  .option('--stop <time>', "the model time to stop at (default: the mapping's)", seconds)
  .action(action(async () => (await import('./run')).run));

program
  .command('report')
  .description('print the delays of a past run')
  .argument('<run>', 'a run folder')
  .option('--json', 'print JSON')
  .action(action(async () => (await import('./report')).report));

for (const stream of [process.stdout, process.stderr]) {
  // A reader such as `head` may leave early, and a terminal may close.
  stream.on('error', (error) => {
    if (codeOf(error) !== 'EPIPE' && codeOf(error) !== 'EIO') process.exitCode = exitCode.failed;
  });
}

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? exitCode.done : exitCode.badInput;
    return;
  }
  printDiagnostics(diagnosticsOf(error));
  process.exitCode = error instanceof BadInput ? exitCode.badInput : exitCode.failed;
});
