import { causeOf, Failure } from '../base/failure';
import { formatAddress, type Address } from '../mapping/component';

export interface TransportListener {
  connected(): void;
  disconnected(): void;
  data(bytes: Buffer): void;
  /** There is room to write again. */
  drained(): void;
  failed(failure: Failure): void;
}

/** Carries bytes to and from one peer at a time. */
export interface Transport {
  /** `data` gets whole messages, which may be lost. Otherwise it gets a stream, which may be cut anywhere. */
  readonly datagrams: boolean;
  /** The peer has not taken what was written. */
  readonly full: boolean;
  /** Why there is no connection. */
  readonly problem: string | undefined;
  open(listener: TransportListener): void;
  write(bytes: Buffer): void;
  close(): void;
}

export function cannotListen(address: Address, error: unknown): Failure {
  const cause = causeOf(error);
  const advice = cause.includes('in use')
    ? 'Stop the program that has it, or choose another port.'
    : 'Choose another address.';
  return new Failure(`Cannot listen on ${formatAddress(address)}: ${cause}. ${advice}`);
}

/** Milliseconds between two attempts to reach a peer. */
export const retryDelay = 50;
