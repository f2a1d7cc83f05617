// Runs examples/room: the room and its thermostat, each in an engine process of its own, over loopback.
import { resolve } from 'node:path';
import { formatDiagnostic } from '../src/base/diagnostic';
import { diagnosticsOf } from '../src/base/failure';
import { runComponent } from '../src/engine/supervisor';
import { loadMapping } from '../src/mapping/check';
import { formatSummary } from '../src/timing/summary-text';

const engineScript = resolve('dist/engine.js');

async function main(): Promise<void> {
  const room = await loadMapping('examples/room/Room.fmublock.json');
  const thermostat = await loadMapping('examples/room/Thermostat.fmublock.json');
  const { experiment, speed } = room.component;
  console.log(`A room and its thermostat: ${experiment.stop!} s of model time, at ${speed} times real time.\n`);

  // Whichever ends first ends the other.
  const end = new AbortController();
  const stop = (): void => end.abort();
  process.on('SIGINT', stop).on('SIGTERM', stop);
  let wasOn = false;
  const [plant, controller] = await Promise.all([
    runComponent(room, {
      engineScript,
      signal: end.signal,
      onWarning: (message) => console.error(`warning: ${message}`),
      onEvent: ({ time }, [temperature, isOn]) => {
        if (isOn === wasOn) return;
        wasOn = isOn === true;
        console.log(
          `${time.toFixed(2).padStart(7)} s   ${Number(temperature).toFixed(3)} °C   heater ${wasOn ? 'on' : 'off'}`,
        );
      },
    }).finally(stop),
    runComponent(thermostat, { engineScript, signal: end.signal }).finally(stop),
  ]);

  const error = controller.summary.error ?? plant.summary.error;
  if (error === null) {
    console.log(`\n${formatSummary(plant.summary)}\n\nThe run is recorded in ${plant.folder}`);
  } else {
    console.error(`error: ${error}`);
    process.exitCode = 1;
  }
}

main().catch((error: unknown) => {
  console.error(diagnosticsOf(error).map(formatDiagnostic).join('\n'));
  process.exitCode = 1;
});
