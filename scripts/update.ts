// Builds what is outdated of the examples' FMUs and of dist/. With --windows the examples get binaries for Windows too,
// and with --tests the FMUs of the tests are built as well.
import { rmSync } from 'node:fs';
import { hashOfFiles } from './content-hash';
import { exampleFmus, testFmus } from './fmu-targets';
import { isBuiltFrom, stampAsBuiltFrom } from './stamps';
import { runOrExit } from './system-packages.mjs';
import { updateFmus } from './update-fmus';

function updateDist(): void {
  const inputs = hashOfFiles('src', 'examples', 'scripts', 'package.json', 'package-lock.json', 'tsconfig.json');
  if (isBuiltFrom('dist', inputs)) return;
  // What the tests have kept of the old bundles is of no more use.
  rmSync('build/code-cache', { recursive: true, force: true });
  runOrExit('npm', ['run', '-s', 'build']);
  stampAsBuiltFrom('dist', inputs);
}

async function main(): Promise<void> {
  // The examples come first, since dist/ holds a copy of them.
  await updateFmus(exampleFmus(), { windows: process.argv.includes('--windows') });
  if (process.argv.includes('--tests')) await updateFmus(testFmus(), { windows: false });
  updateDist();
}

main().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
});
