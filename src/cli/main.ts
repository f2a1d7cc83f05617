import { Command, CommanderError, Option } from 'commander';
import { version } from '../../package.json';
import { BadInput, diagnosticsOf } from '../base/failure';
import { targets } from '../iec61499/files/block-type';
import { methodNames } from '../solver/settings';
import type { CompareOptions } from './compare';
import type { EarlyEngine } from '../api/early-engine';
import type { SimulateRequest } from '../api/jobs/simulate';
import type { TestRequest } from '../api/jobs/test';
import type { WatchRequest } from '../api/jobs/watch';
import {
  accuracy,
  address,
  assignment,
  count,
  deviation,
  extrapolationOrder,
  nameList,
  nonNegative,
  positive,
  repeated,
  seconds,
  shard,
  stringLength,
  tolerance,
} from './option-values';
import { closeOutput, exitCode, printDiagnostics, standardError, standardOutput } from './output';
import type { RunFlags } from './run';

/** Each command's code is loaded only when it is used, which keeps the start short. */
function action<Options>(load: () => Promise<(argument: string, options: Options) => Promise<number>>) {
  return async (argument: string, options: Options): Promise<void> => {
    process.exitCode = await (await load())(argument, options);
  };
}

let earlyEngine: EarlyEngine | undefined;

const program = new Command('fmublock')
  .description('Runs an FMU as a virtual component of an IEC 61499 application.')
  .version(version)
  .showHelpAfterError("See 'fmublock --help'.")
  .configureOutput({ writeOut: (text) => standardOutput.write(text), writeErr: (text) => standardError.write(text) })
  .exitOverride();

program
  .command('info')
  .description('describe an FMU or a 4diac file')
  .argument(
    '<file>',
    'an .fmu, an unpacked folder, a model description, an SSP system, or a 4diac system, boot file or type',
  )
  .option('--json', 'print JSON')
  .action(action(async () => (await import('./info')).info));

program
  .command('generate')
  .description('write the mapping and the 4diac block types for an FMU')
  .argument('<model|mapping>', 'an FMU, an SSP system, or a mapping whose block types are written again')
  .option('--out <dir>', 'where to write (default: beside the model or mapping)')
  .option('--name <name>', "the block type's name (default: the file's)")
  .option('--system <file>', 'a .sys or .fboot file, whose blocks give the channels of a new mapping')
  .option('--place', 'put the types into the project of that system, and the wrapper into the system')
  .option('--resource <device.resource>', 'where to place it (default: the only one)')
  .option(
    '--select <pattern>',
    'variables for a new mapping, such as bus.*; may be repeated (default: inputs and outputs)',
    repeated,
  )
  .addOption(
    new Option('--target <target>', "the 4diac version (default: the mapping's, the system's, or 4diac3)").choices(
      targets,
    ),
  )
  .action(action(async () => (await import('./generate')).generate));

program
  .command('check')
  .description('check a mapping against its model and its system')
  .argument('<mapping>', 'a .fmublock.json file')
  .option('--json', 'print JSON')
  .action(action(async () => (await import('./check')).check));

program
  .command('run')
  .description('run a virtual component in real time, then print its delays')
  .argument('<mapping...|key=value...>', "a .fmublock.json file for each plant, or FMITerminalBlock's arguments")
  .option('--save <mapping>', 'also write the mapping that means the same as those arguments')
  .option('--out <dir>', 'the run folder (default: a new one in runs/, beside the mapping)')
  .option('--stop <time>', "the model time to stop at (default: the mapping's)", seconds)
  .option('--log-categories <names>', "the FMU's debug messages to log (default: the mapping's)", nameList)
  .addOption(
    new Option(
      '--controller <kind>',
      "what runs the mapping's system: fmublock itself, or a FORTE that it starts (default: external)",
    ).choices(['external', 'builtin', 'forte']),
  )
  .option('--forte <program>', 'the FORTE to start (default: FORTE, or forte on the path)')
  .action(async (words: string[], flags: RunFlags & { save?: string }) => {
    const isMapping = words.every((word) =>
      words.length > 1 ? !word.includes('=') : !/^(fmu|app|in|out)\.[^/\\]*=/.test(word),
    );
    if (isMapping && flags.save !== undefined) throw new BadInput("--save goes with FMITerminalBlock's arguments.");
    if (!isMapping && (flags.controller ?? 'external') !== 'external')
      throw new BadInput(`--controller ${flags.controller!} needs a mapping that names a system.`);
    process.exitCode = isMapping
      ? await (await import('./run')).run(words, flags)
      : await (await import('./terminal-block/run-arguments')).runArguments(words, flags);
  });

program
  .command('deploy')
  .description('download a 4diac system to its FORTEs and start it, or write a boot file')
  .argument('<system>', 'a .sys or .fboot file')
  .option('--device <name>', '(default: all, or with --to or --boot the only one)')
  .option('--to <host:port>', "where the FORTE is (default: the device's MGR_ID)", address)
  .option('--replace', 'stop and replace the resources of the same names')
  .option('--boot <file>', 'write a boot file, and reach no FORTE')
  .addOption(
    new Option('--target <target>', "whose FORTE the boot file is for (default: the project's)").choices(targets),
  )
  .option('--timeout <seconds>', 'how long FORTE may take to answer (default: 5)', positive)
  .option('--json', 'print JSON')
  .action(action(async () => (await import('./deploy')).deploy));

program
  .command('watch')
  .description('print pins of a running FORTE as CSV, and force some')
  .argument('<system>', 'the .sys or .fboot file that it runs')
  .argument('[names...]', 'pins, internal variables or ECCs, such as RES.Heating.Q (default: the forced pins)')
  .option('--device <name>', '(default: the only one, or that in front of each name)')
  .option('--to <host:port>', "where the FORTE is (default: the device's MGR_ID)", address)
  .option('--for <seconds>', 'how long (default: until Ctrl-C)', nonNegative)
  .option('--step <interval>', 'the time between two rows (default: 0.1)', positive)
  .option('--force <name=value>', 'hold a pin at a value meanwhile; may be repeated', assignment)
  .option('--timeout <seconds>', 'how long FORTE may take to answer (default: 5)', positive)
  .action(async (system: string, names: string[], flags: WatchRequest) => {
    process.exitCode = await (await import('./watch')).watch(system, names, flags);
  });

program
  .command('simulate')
  .description('simulate an FMU, or plants with their controller, as fast as it goes, and write CSV')
  .argument(
    '<model|mapping...>',
    'an .fmu, an unpacked folder, an .ssd or .ssp system, or mappings that name a 4diac system',
  )
  .addOption(
    new Option('--interface <kind>', 'Model Exchange or Co-Simulation (default: me where offered)').choices([
      'me',
      'cs',
    ]),
  )
  .addOption(new Option('--solver <method>', 'the solver for Model Exchange (default: auto)').choices(methodNames))
  .option('--tolerance <relative>', "(default: the FMU's, or 1e-6)", tolerance)
  .option('--start <time>', "(default: the FMU's, or 0)", seconds)
  .option('--stop <time>', "(default: the FMU's, or 1 s after the start)", seconds)
  .option(
    '--step <interval>',
    "the output interval and communication step (default: the FMU's, or 500 rows; for a mapping, a row at each event)",
    positive,
  )
  .option('--max-step <interval>', 'the longest step of the solver or the FMU, where it should be shorter', positive)
  .option(
    '--extrapolation <order>',
    '0, 1 or 2: the polynomial that the inputs of Co-Simulation follow within a step (default: 0, held)',
    extrapolationOrder,
  )
  .option(
    '--set <name=value>',
    "a start value, with or without a unit, or a controller's parameter; may be repeated",
    assignment,
  )
  .option(
    '--record <name>',
    'a variable to record; may be repeated (default: the outputs, or the mapped variables)',
    repeated,
  )
  .option('--log-categories <names>', "the FMU's debug messages to print: categories with commas, or all", nameList)
  .option('--input <csv>', 'inputs over time')
  .option('--output <csv>', '(default: standard output)')
  .option('--latency <seconds>', 'for a mapping: how long each message takes (default: 0)', nonNegative)
  .option('--out <dir>', 'for a mapping: also write a run folder')
  .option('--timeout <seconds>', "how long one call of the FMU may take (default: the mapping's, or 30)", positive)
  .action(async (files: string[], flags: SimulateRequest) => {
    process.exitCode = await (await import('./simulate')).simulate(files, { ...flags, engine: earlyEngine });
  });

program
  .command('test')
  .description('test a controller against its plant')
  .argument('[file|folder...]', '.fmutest.json files, or folders to look for them in (default: this one)')
  .addOption(
    new Option(
      '--controller <kind>',
      'fmublock itself in virtual time, or in real time a FORTE that it starts or whatever answers (default: builtin)',
    ).choices(['builtin', 'forte', 'external']),
  )
  .option('--forte <program>', 'the FORTE to start (default: FORTE, or forte on the path)')
  .option('--filter <text>', 'run only the cases that have this in their names')
  .option('--jobs <count>', 'how many cases run at once (default: one for each core)', count)
  .option('--shard <i/n>', 'run only the i-th of n equal shares of the cases', shard)
  .option('--margin', 'find the longest delay of each message with which each case passes')
  .option('--strict', "fail a case in which a step never fires, or a 'whenever' is never triggered")
  .option('--junit <file>', 'write the results as JUnit XML')
  .option('--coverage <file>', "write the controller's coverage as LCOV")
  .option('--timeout <seconds>', "how long one call of the FMU may take (default: the mapping's, or 30)", positive)
  .option('--json', 'print JSON')
  .action(async (paths: string[], flags: TestRequest) => {
    process.exitCode = await (await import('./test')).test(paths, flags);
  });

program
  .command('tune')
  .description('find the solver, horizon or period, and deadbands that keep the delay budget on this machine')
  .argument('<mapping>', 'a .fmublock.json file')
  .option(
    '--accuracy <share>',
    "an error that is small enough, as a share of an output's range (default: 0.001)",
    accuracy,
  )
  .option('--time <seconds>', 'how long it may take (default: 60)', positive)
  .option('--write', 'edit the mapping')
  .option('--json', 'print JSON')
  .action(action(async () => (await import('./tune')).tune));

program
  .command('report')
  .description('print the delays of a past run')
  .argument('<run>', 'a run folder, or a timing file of FMITerminalBlock')
  .option('--json', 'print JSON')
  .option('--html <file>', 'write the whole report, with its plots, as one page')
  .option('--reference <csv>', 'a reference to lay over the signals of that page')
  .option('--beside <run>', 'a second run for that page')
  .action(action(async () => (await import('./report')).report));

program
  .command('compare')
  .description('measure how far a run is from a reference')
  .argument('<run>', 'a run folder, or a CSV file')
  .argument('<reference>', 'a CSV file, or a run folder')
  .option('--tolerance <[name=]value>', 'exit with 1 past this deviation; may be repeated', deviation)
  .option('--delay <seconds>', 'judge discrete signals by their edges, and allow them this', nonNegative)
  .option('--signal <name[=reference]>', 'compare only this; may be repeated', repeated)
  .option('--json', 'print JSON')
  .action(async (run: string, reference: string, options: CompareOptions) => {
    process.exitCode = await (await import('./compare')).compare(run, reference, options);
  });

program
  .command('export')
  .description('compile a device of a 4diac system into an FMU, or make an FMU that leads to a live controller')
  .argument('<system|mapping>', 'a .sys or .fboot file; or a .fmublock.json file, for an adapter')
  .requiredOption('--out <fmu>', 'the file to write')
  .option('--device <name>', '(default: the only one)')
  .addOption(new Option('--fmi <version>', 'the version of FMI').choices(['2', '3']).default('2'))
  .option('--compiler <program>', '(default: CC, or the first of cc, gcc, clang and cl)')
  .option('--windows', 'add a binary for Windows, with MinGW')
  .option('--source-only', 'compile nothing for this machine')
  .option(
    '--string-length <places>',
    'how long a string may grow (default: 254, or more for long literals)',
    stringLength,
  )
  .action(action(async () => (await import('./export')).exportSystem));

program
  .command('demo')
  .description('run a room against its thermostat, or one of the published experiments')
  .argument('[name]', 'room, tap-changer, tank, boiler or test-signal')
  .option('--copy <folder>', 'copy the example there, to start from, and run nothing')
  .action(action(async () => (await import('./demo/demo')).demo));

program
  .command('lsp')
  .description('serve mappings, test files and 4diac files to an editor, by the Language Server Protocol')
  .requiredOption('--stdio', 'talk over standard input and output')
  .option('--clientProcessId <id>', 'end with this process')
  .action(async () => (await import('../server/server')).serve());

// A write may fail after its command has returned, so this is the last word on the exit code.
process.on('exit', (code) => {
  if (closeOutput() && code !== exitCode.badInput) process.exitCode = exitCode.failed;
});

/** Does what the arguments say. `engine` is for `simulate`, should that be it. */
export async function main(engine?: EarlyEngine): Promise<void> {
  earlyEngine = engine;
  try {
    await program.parseAsync();
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? exitCode.done : exitCode.badInput;
      return;
    }
    printDiagnostics(diagnosticsOf(error));
    process.exitCode = error instanceof BadInput ? exitCode.badInput : exitCode.failed;
  }
}
