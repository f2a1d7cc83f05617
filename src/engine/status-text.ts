import { formatAddress } from '../mapping/address';
import type { Component } from '../mapping/component';
import type { Status } from './protocol';

/** What a running component is doing, in a few words. */
export function describeStatus({ phase, time, waiting }: Status, { channels, experiment }: Component): string {
  if (phase === 'loading') return 'Loading the model';
  if (phase === 'finishing') return 'Finishing';
  const missing = channels
    .filter(({ name }) => waiting.includes(name))
    .map(({ name, address }) => `${name} (${formatAddress(address)})`);
  if (phase === 'connecting') return `Waiting for the controller: ${missing.join(', ')}`;
  const clock = `${time.toFixed(1)} s${experiment.stop === undefined ? '' : ` of ${experiment.stop} s`}`;
  return missing.length > 0 ? `${clock}, no connection: ${missing.join(', ')}` : clock;
}
