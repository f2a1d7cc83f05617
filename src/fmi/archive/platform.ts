import { basename } from 'node:path';
import { inWords } from '../../base/text/words';
import type { Capabilities } from '../description/description';
import { platformsOf, type Fmu } from './fmu';
import { hostPlatforms, system, systems } from './host';

function isHostBinary(path: string): boolean {
  return hostPlatforms(2).some((platform) => path.startsWith(`${platform}/`));
}

/** Whether a path in an FMU is that of another operating system's binaries, which can be left packed. */
export function isForeign(path: string): boolean {
  const platform = /^binaries\/([^/]+)\//.exec(path)?.[1] ?? '';
  return Object.values(systems).some(
    (other) => other !== system && (platform.startsWith(other.short) || platform.includes(`-${other.long}`)),
  );
}

/** The path of this machine's binary inside the FMU. */
export function findBinary(fmu: Fmu, { identifier }: Capabilities): string | undefined {
  const library = identifier + system.extension;
  const wanted = hostPlatforms(fmu.description.majorVersion).map((platform) => `${platform}/${library}`);
  const found = wanted.find((path) => fmu.binaries.includes(path));
  if (found) return `binaries/${found}`;
  // Some exporters name the binary after the FMU's file instead. Beside sources, it is rather a library that they need.
  const own = fmu.binaries.filter((path) => isHostBinary(path) && path.endsWith(system.extension));
  const isHelper = fmu.hasSources === true && own[0]?.includes('/lib') === true;
  return own.length === 1 && !isHelper ? `binaries/${own[0]!}` : undefined;
}

/** Says that an FMU has no binary for this machine, and what to do about it. */
export function missingBinary(fmu: Fmu, { identifier }: Capabilities): string {
  const wanted = hostPlatforms(fmu.description.majorVersion);
  const platforms = platformsOf(fmu);
  const name = basename(fmu.file);
  const present = wanted.find((platform) => platforms.includes(platform));
  if (present)
    return `${name} lacks its binary, binaries/${present}/${identifier}${system.extension}. Export it again.`;
  const others = inWords(platforms);
  return platforms.length === 0
    ? `${name} has no binary for ${wanted[0]}, nor for any other platform. Export it with a ${system.name} binary.`
    : `${name} has no binary for ${wanted[0]}; it has ${others}. Export it for ${system.name}, or run it on one of those.`;
}
