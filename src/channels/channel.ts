import type { Failure } from '../base/failure';
import type { Value } from '../base/value';

/** A value that is undefined was not in the message, and stays as it is. */
export type Received = (Value | undefined)[];

/** Values are those of the wire, in the order of the channel's pins. */
export interface ChannelListener {
  /** The peer is there, for the first time or again, and needs the current values. */
  connected(): void;
  /** Whatever was not yet answered may not have arrived. The channel keeps trying to get its peer back. */
  disconnected(): void;
  /** `waitingFor` may have changed. */
  changed(): void;
  /** Whole messages, oldest first, that arrived together. */
  received(messages: Received[]): void;
  /** A message was dropped whole. */
  rejected(reason: string): void;
  /** The channel will never work. */
  failed(failure: Failure): void;
}

/** One link to a controller, in any protocol. It holds no queue: the engine decides what waits and what merges. */
export interface Channel {
  /** Returns at once. The listener is called later, never from within a method of the channel. */
  open(listener: ChannelListener): void;
  /** What the peer has yet to do before the next message may go; undefined if it may go now. */
  readonly waitingFor: 'connection' | 'answer' | 'room' | undefined;
  /** Why there is no connection, as words that can follow a colon. */
  readonly problem: string | undefined;
  /** These values will probably be sent next, so there is time to encode them now. */
  prepare?(values: readonly Value[]): void;
  send(values: readonly Value[]): void;
  /** While it is held, a channel leaves the peer's messages in the network, or rejects them where it cannot. */
  hold(isHeld: boolean): void;
  /** What has been sent still leaves. The listener is not called again. */
  close(): void;
}

/** Why a held channel rejects a message. */
export const flooded = 'the model has too many inputs waiting';
