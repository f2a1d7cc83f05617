/** The ids that `package.json` contributes. A test holds the two together. */
export const commands = {
  generate: 'fmublock.generate',
  run: 'fmublock.run',
  runAlone: 'fmublock.runAlone',
  stop: 'fmublock.stop',
  setValue: 'fmublock.setValue',
  showReport: 'fmublock.showReport',
  compare: 'fmublock.compare',
  overlay: 'fmublock.overlay',
  export: 'fmublock.export',
  openModel: 'fmublock.openModel',
  openExample: 'fmublock.openExample',
  runExample: 'fmublock.runExample',
} as const;

export const modelEditor = 'fmublock.model';
export const componentsView = 'fmublock.components';
/** Of launch configurations and of tasks. */
export const launchType = 'fmublock';
export const languages = ['iec61499', 'forte-boot'];

/** Lists the paths of the running mappings, for the menus' `when` clauses. */
export const runningContext = 'fmublock.running';

export const settings = {
  target: 'fmublock.target',
  compiler: 'fmublock.compiler',
  windowsBinary: 'fmublock.windowsBinary',
} as const;
