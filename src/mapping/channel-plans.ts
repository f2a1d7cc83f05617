import type { JSONPath } from 'jsonc-parser';
import { maxMessageBytes, messageBytes } from '../iec61499/data-type';
import { parseAddress, type ChannelPlan, type Signal } from './component';
import type { MappingDocument } from './document';
import { namePins, type PinRequest } from './pin-names';
import type { ChannelEntry } from './schema';
import type { SignalResolver } from './signals';

function checkLink(entry: ChannelEntry, path: JSONPath, document: MappingDocument): void {
  if ((entry.connect === undefined) === (entry.listen === undefined)) {
    document.error(path, 'A channel needs either \'connect\' or \'listen\', such as "connect": "127.0.0.1:61550".');
  }
  if (entry.send.length + entry.receive.length === 0) {
    document.error(path, "This channel carries nothing. Give it 'send' or 'receive', or remove it.");
  }
  if (entry.acknowledged && entry.answering) {
    document.error([...path, 'answering'], "A channel is either 'acknowledged' or 'answering'. Remove one.");
  }
}

function checkMessages({ send, receive }: ChannelPlan, path: JSONPath, document: MappingDocument): void {
  for (const [direction, signals] of [
    ['send', send],
    ['receive', receive],
  ] as const) {
    const bytes = messageBytes(signals.map(({ type }) => type));
    if (bytes > maxMessageBytes) {
      document.error(
        [...path, direction],
        `This message takes ${bytes} bytes, past the limit of 64 KiB. Split the channel.`,
      );
    }
  }
  const received = new Set<number>();
  const twice = receive.find(({ slots }) => slots.some((slot) => received.size === received.add(slot).size));
  if (twice)
    document.error([...path, 'receive'], `'${twice.name}' is received twice in one message. Remove one entry.`);
}

/** Checks the channels of a mapping. The result is whole only if the document then has no error. */
export function planChannels(
  entries: ChannelEntry[],
  resolver: SignalResolver,
  document: MappingDocument,
): ChannelPlan[] {
  const requests: (PinRequest & { signal: Signal; path: JSONPath })[] = [];
  const plans: ChannelPlan[] = [];
  for (const [i, entry] of entries.entries()) {
    const path = ['channels', i];
    checkLink(entry, path, document);
    const { name = `channel${i + 1}`, protocol, acknowledged, answering, gap, merge } = entry;
    if (plans.some((plan) => plan.name === name))
      document.error([...path, 'name'], `Two channels are named '${name}'. Rename one.`);

    const role = entry.listen === undefined ? 'connect' : 'listen';
    const text = entry[role];
    const address = text === undefined ? undefined : parseAddress(text);
    if (text !== undefined && !address) {
      document.error([...path, role], `'${text}' is no address. Write HOST:PORT, such as 127.0.0.1:61550.`);
    }
    const twin = plans.find(
      (plan) =>
        plan.protocol === protocol &&
        plan.address.host === address?.host &&
        plan.address.port === address.port &&
        plan.role === role,
    );
    if (twin) document.error([...path, role], `Channel '${twin.name}' has this address too. Give each its own port.`);

    const [send = [], receive = []] = (['send', 'receive'] as const).map((direction) =>
      entry[direction].flatMap((signalEntry, k) => {
        const signalPath = [...path, direction, k];
        const signal = resolver.resolve(signalEntry, direction, signalPath);
        if (signal) requests.push({ variable: signal.name, pin: signalEntry.pin, direction, signal, path: signalPath });
        return signal ?? [];
      }),
    );
    if (!address) continue;
    plans.push({ name, protocol, role, address, addressPin: '', acknowledged, answering, gap, merge, send, receive });
    checkMessages(plans.at(-1)!, path, document);
  }

  const { addressPins, pins, faults } = namePins(
    plans.map(({ name }) => name),
    requests,
  );
  plans.forEach((plan, i) => (plan.addressPin = addressPins[i]!));
  requests.forEach(({ signal }, i) => (signal.pin = pins[i]!));
  for (const [i, fault] of faults) document.error([...requests[i]!.path, 'pin'], fault);
  return plans;
}
