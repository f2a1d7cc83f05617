import type { Target } from '../iec61499/block-type';
import { formatDataType, messageBytes } from '../iec61499/data-type';
import type { ChannelPlan } from '../mapping/component';
import { typedBlocks, type Endpoint } from './library';

/** FORTE's receive buffer. */
const maxBytes = 1500;
/** One event starts all of a message's typed blocks at once, and FORTE's event queue has 256 places. */
const maxPins = 200;

/** The block that is the other end of a channel. */
export function endpointOf({ protocol, role, send, receive }: ChannelPlan): Endpoint {
  const isTcp = protocol === 'asn1-tcp';
  const service = role === 'connect' ? (isTcp ? 'SERVER' : 'SUBSCRIBE') : isTcp ? 'CLIENT' : 'PUBLISH';
  return { service, sends: receive.length, receives: send.length };
}

/** Why no wrapper could be the other end of this channel on FORTE. */
export function unfitness(channel: ChannelPlan, target: Target): string | undefined {
  const { protocol, role, acknowledged, answering, send, receive } = channel;
  if (answering) return "It is 'answering', so it stands for a wrapper itself.";
  if (protocol === 'asn1-udp' && (acknowledged || (role === 'connect' ? receive : send).length > 0)) {
    return "Over UDP, FORTE takes only plain channels that 'connect' and send, or that 'listen' and receive.";
  }
  if (acknowledged && send.length > 0 && receive.length > 0) {
    return 'A FORTE block that sends values cannot also send acknowledgements. Use one channel for each direction.';
  }
  const untyped = [...send, ...receive].find(({ type }) => !typedBlocks(target, type));
  if (untyped)
    return `The library of ${target} has no block for ${formatDataType(untyped.type)}. Give '${untyped.name}' another type.`;
  const bytes = messageBytes(send.map(({ type }) => type));
  const advice = 'Remove the variables that you do not need, or spread them over several channels.';
  if (bytes > maxBytes) return `Its message takes ${bytes} bytes, and FORTE takes ${maxBytes}. ${advice}`;
  const pins = Math.max(send.length, receive.length);
  return pins > maxPins ? `Its message has ${pins} values, and a wrapper takes ${maxPins}. ${advice}` : undefined;
}
