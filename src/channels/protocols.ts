import type { ChannelPlan } from '../mapping/component';
import { Asn1Channel } from './asn1/asn1-channel';
import type { Channel } from './channel';
import { TcpClient, TcpServer } from './tcp';
import { UdpTransport } from './udp';

export function createChannel(plan: ChannelPlan): Channel {
  const { role, address } = plan;
  switch (plan.protocol) {
    case 'asn1-tcp':
      return new Asn1Channel(plan, role === 'connect' ? new TcpClient(address) : new TcpServer(address));
    case 'asn1-udp':
      return new Asn1Channel(plan, new UdpTransport(role, address, plan.send.length > 0 || plan.acknowledged));
  }
}
