import assert from 'node:assert/strict';
import { resolve } from 'node:path';

assert.ok(process.env.CORPUS, 'Set CORPUS to the folder of real model descriptions, schemas and captured bytes.');

export const inCorpus = (...parts) => resolve(process.env.CORPUS, ...parts);
