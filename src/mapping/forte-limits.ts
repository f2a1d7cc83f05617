import { messageBytes, type DataType } from '../iec61499/data-type';
import { receivedPins, type ChannelPlan } from './component';

/** FORTE's receive buffer. */
const maxBytes = 1500;
export const maxPins = 253;

/** Why FORTE cannot take a channel's messages. */
export function oversize(channel: ChannelPlan): string | undefined {
  const advice = `Move some values to a further channel with "continues": true.`;
  const bytes = messageBytes(channel.send.map(({ type }) => type));
  if (bytes > maxBytes) return `Its message takes ${bytes} bytes, and FORTE takes ${maxBytes}. ${advice}`;
  const pins = Math.max(channel.send.length, receivedPins(channel).length);
  return pins > maxPins ? `Its message has ${pins} values, and FORTE takes ${maxPins}. ${advice}` : undefined;
}

/** Cuts values into as few messages as FORTE takes, each with a pin to spare for the sample's number. */
export function cutIntoMessages<T>(values: readonly T[], typeOf: (value: T) => DataType): T[][] {
  const messages: T[][] = [];
  let bytes = Infinity;
  for (const value of values) {
    const size = messageBytes([typeOf(value)]);
    if (bytes + size > maxBytes || messages.at(-1)!.length >= maxPins - 1) {
      messages.push([]);
      bytes = 0;
    }
    messages.at(-1)!.push(value);
    bytes += size;
  }
  return messages;
}
