// Puts the room example, with its built FMUs, where the extension's walkthrough finds it.
import { cpSync } from 'node:fs';

for (const name of ['Room', 'Thermostat'].flatMap((model) => [`${model}.fmu`, `${model}.fmublock.json`]))
  cpSync(`examples/room/${name}`, `dist/example/${name}`);
cpSync('examples/room/controller', 'dist/example/controller', { recursive: true });
