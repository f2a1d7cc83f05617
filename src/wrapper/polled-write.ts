import type { NetworkBuilder } from './network-builder';

/** FORTE's Modbus client, with the blocks and events around it. */
export interface PolledLink {
  block: string;
  /** The event that makes it write. */
  send: string;
  /** The event that tells of a poll. */
  polled: string;
  /** The events that make the setters take the inputs. */
  requests: string[];
  setters: string[];
}

/**
 * FORTE's Modbus client loses a write that meets a poll or finds no connection, and says nothing. So the inputs of the
 * last request are written after each poll, once the application has had a moment to answer it.
 *
 * Returns the number of turns until the inputs are taken.
 */
export function addPolledWrite(net: NetworkBuilder, link: PolledLink, hasManyInputs: boolean): number {
  // An E_DELAY would never start again after the queue of outside events has dropped its event.
  const pause = net.addEventBlock(`${link.block}_POLLED`, 'E_RDELAY', [3, 0], { DT: 'T#1ms' });
  net.top += 1.2;
  net.fanOut(link.polled, [`${pause}.START`]);
  if (!hasManyInputs && link.setters.length <= net.turn) {
    net.fanOut(`${pause}.EO`, [link.send]);
    return net.chain(link.requests, link.setters);
  }
  return addGuardedWrite(net, link, `${pause}.EO`);
}

/**
 * A write holds FORTE up, so a cycle's requests come in bunches, which would overflow its queue. One pass through the
 * setters serves a whole bunch. And a write between two turns of that pass would mix two samples, so it waits.
 */
function addGuardedWrite(net: NetworkBuilder, { block, send, requests, setters }: PolledLink, tick: string): number {
  const add = (name: string, type: string, column: number, row: number): string =>
    net.addEventBlock(`${block}_${name}`, type, [column, row]);
  const asked = net.addLatch([`${block}_ASKED`, `${block}_TAKE`], requests, [0, 0]);
  const busy = add('BUSY', 'E_SR', 2, 0);
  net.fanOut(asked.first, [asked.reset, `${busy}.S`]);

  const [due, retry] = [add('DUE', 'E_SR', 0, 1.2), add('RETRY', 'E_PERMIT', 1, 1.2)];
  // A request that comes just behind the first check stays behind the write, as both have two blocks to pass.
  const [first, second] = [add('IF_ASKED', 'E_SWITCH', 2, 1.2), add('IF_BUSY', 'E_SWITCH', 3, 1.2)];
  net.fanOut(tick, [`${due}.S`, `${first}.EI`]);
  net.fanOut(`${retry}.EO`, [`${first}.EI`]);
  net.fanOut(`${first}.EO0`, [`${second}.EI`]);
  net.fanOut(`${second}.EO0`, [`${due}.R`, send]);
  net.wire([asked.isSet, `${first}.G`], [`${busy}.Q`, `${second}.G`], [`${due}.Q`, `${retry}.PERMIT`]);
  net.top += 2.4;
  return 2 + net.chain([asked.first], setters, [`${busy}.R`, `${retry}.EI`]);
}
