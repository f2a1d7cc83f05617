// What FMI and the dynamic loader call this machine.
export const systems = {
  linux: { name: 'Linux', short: 'linux', long: 'linux', extension: '.so' },
  win32: { name: 'Windows', short: 'win', long: 'windows', extension: '.dll' },
  darwin: { name: 'macOS', short: 'darwin', long: 'darwin', extension: '.dylib' },
};

export const system =
  systems[process.platform === 'win32' || process.platform === 'darwin' ? process.platform : 'linux'];
const tuple = `${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-${system.long}`;

export const libraryExtension = system.extension;
/** The environment variable that tells where else to look for a library's own libraries. */
export const libraryPathVariable = { linux: 'LD_LIBRARY_PATH', win: 'PATH', darwin: 'DYLD_LIBRARY_PATH' }[
  system.short
]!;

/** The folders under `binaries/` that may hold code for this machine, the standard's own first. */
export function hostPlatforms(majorVersion: number): [string, string] {
  return majorVersion < 3 ? [`${system.short}64`, tuple] : [tuple, `${system.short}64`];
}
