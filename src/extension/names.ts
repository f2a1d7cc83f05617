/** The ids that `package.json` contributes. A test holds the two together. */
export const commands = {
  generate: 'fmublock.generate',
  run: 'fmublock.run',
  stop: 'fmublock.stop',
} as const;

/** Lists the paths of the running mappings, for the menus' `when` clauses. */
export const runningContext = 'fmublock.running';

export const targetSetting = 'fmublock.target';
