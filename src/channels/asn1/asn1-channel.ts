import type { Value } from '../../base/value';
import { receivedPins, type ChannelPlan } from '../../mapping/component';
import { flooded, type Channel, type ChannelListener } from '../channel';
import type { Transport } from '../transport';
import { MessageDecoder } from './decoder';
import { messageEncoder } from './encoder';
import { emptyTag } from './tags';

const empty = Buffer.of(emptyTag);
const repeatDelay = 250;

/** Messages in the compact ASN.1 encoding of IEC 61499, plain or with the empty message as their answer. */
export class Asn1Channel implements Channel {
  private readonly encode: (values: readonly Value[]) => Buffer;
  private readonly decoder: MessageDecoder;
  private readonly sends: boolean;
  private listener!: ChannelListener;
  private isConnected = false;
  private awaited: 'empty' | 'values' | undefined;
  private isHeld = false;
  private preparedValues: readonly Value[] | undefined;
  private preparedBytes: Buffer = empty;
  private repeat: NodeJS.Timeout | undefined;

  constructor(
    private readonly plan: ChannelPlan,
    private readonly transport: Transport,
  ) {
    this.encode = messageEncoder(plan.send.map(({ type }) => type));
    this.decoder = new MessageDecoder(receivedPins(plan), plan.lenient);
    this.sends = plan.send.length > 0;
  }

  get waitingFor(): Channel['waitingFor'] {
    if (!this.isConnected) return 'connection';
    return this.awaited ? 'answer' : this.transport.full ? 'room' : undefined;
  }

  get problem(): string | undefined {
    return this.transport.problem;
  }

  /** An answering channel that only sends is asked for its values, with the empty message. */
  private get isAsked(): boolean {
    return this.plan.answering && this.plan.receive.length === 0;
  }

  open(listener: ChannelListener): void {
    this.listener = listener;
    this.transport.open({
      connected: () => {
        if (this.plan.acknowledged && !this.sends) this.ask(empty, 'values');
        if (!this.isAsked) this.greet();
      },
      disconnected: () => {
        if (this.decoder.reset()) listener.rejected('the connection ended in the middle of it');
        if (this.isConnected) {
          this.isConnected = false;
          listener.disconnected();
        }
        this.answered();
      },
      data: (bytes) => this.receive(bytes),
      drained: () => listener.changed(),
      failed: (failure) => listener.failed(failure),
    });
  }

  private greet(): void {
    this.isConnected = true;
    this.listener.connected();
  }

  private receive(bytes: Buffer): void {
    const { listener, decoder, transport } = this;
    const messages: Value[][] = [];
    const wasWaiting = this.awaited !== undefined;
    let isAsked = false;
    if (this.isHeld && transport.datagrams) return listener.rejected(flooded);
    for (const decoded of decoder.push(bytes)) {
      if (decoded.kind === 'values') messages.push(decoded.values);
      if (decoded.kind === 'rejected') listener.rejected(decoded.reason);
      else if (decoded.kind === this.awaited) this.answered();
      if (decoded.kind === 'empty') isAsked = this.isAsked;
    }
    if (transport.datagrams && decoder.reset()) listener.rejected('the datagram ends in the middle of it');
    if (isAsked) this.greet();
    if (wasWaiting && !this.awaited && this.sends) listener.changed();
    if (messages.length === 0) return;
    if (this.plan.answering && !transport.full) transport.write(Buffer.alloc(messages.length, emptyTag));
    listener.received(messages);
  }

  hold(isHeld: boolean): void {
    this.isHeld = isHeld;
    this.transport.hold?.(isHeld);
  }

  prepare(values: readonly Value[]): void {
    this.preparedBytes = this.encode(values);
    this.preparedValues = values;
  }

  send(values: readonly Value[]): void {
    const bytes = values === this.preparedValues ? this.preparedBytes : this.encode(values);
    if (this.plan.acknowledged) this.ask(bytes, 'empty');
    else this.transport.write(bytes);
  }

  private ask(bytes: Buffer, answer: 'empty' | 'values'): void {
    this.awaited = answer;
    this.transport.write(bytes);
    // A datagram or its answer may be lost, or the peer may not have started yet.
    if (this.transport.datagrams) this.repeat = setInterval(() => this.transport.write(bytes), repeatDelay);
  }

  private answered(): void {
    this.awaited = undefined;
    clearInterval(this.repeat);
  }

  close(): void {
    clearInterval(this.repeat);
    this.transport.close();
  }
}
