import { EngineChild } from '../supervisor/engine-child';
import { engineScript } from './assets';

export type EarlyEngine = EngineChild;

const standardError = 2;

/**
 * Starts the engine for the simulation of one model, whose log goes to standard error. The caller must close it.
 * Undefined if that fails: the job then tries again, and says why.
 */
export function startEarlyEngine(): EarlyEngine | undefined {
  let engine: EngineChild | undefined;
  try {
    engine = new EngineChild();
    engine.launch(engineScript, standardError, 'model');
    return engine;
  } catch {
    void engine?.close();
    return undefined;
  }
}
