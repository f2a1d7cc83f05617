import type { ChannelPlan } from '../mapping/component';
import { oversize } from '../mapping/forte-limits';

/** Why no wrapper could be the other end of this channel on FORTE. */
export function unfitness(channel: ChannelPlan): string | undefined {
  const { protocol, role, acknowledged, answering, send, receive } = channel;
  if (answering) return "It is 'answering', so it stands for a wrapper itself.";
  if (protocol === 'asn1-udp' && (acknowledged || (role === 'connect' ? receive : send).length > 0)) {
    return "Over UDP, FORTE takes only plain channels that 'connect' and send, or that 'listen' and receive.";
  }
  if (acknowledged && send.length > 0 && receive.length > 0) {
    return 'A FORTE block that sends values cannot also send acknowledgements. Use one channel for each direction.';
  }
  return oversize(channel);
}
