/** A request or a response, and the header that its answer repeats. */
export interface Frame {
  id: number;
  unit: number;
  body: Buffer;
}

export function frameBytes({ id, unit, body }: Frame): Buffer {
  return Buffer.concat([Buffer.of(id >> 8, id & 255, 0, 0, 0, body.length + 1, unit), body]);
}

/**
 * Cuts a stream into the frames of Modbus TCP. jsmodbus reads and writes their bodies. Its own streams are not used:
 * they answer requests that come together in reverse, and buffer for ever behind a malformed one.
 */
export class FrameReader {
  private bytes = Buffer.alloc(0);

  get hasPart(): boolean {
    return this.bytes.length > 0;
  }

  /** With `isSound` false, the frames were followed by something else, and all that has arrived since is dropped. */
  push(chunk: Buffer): { frames: Frame[]; isSound: boolean } {
    const frames: Frame[] = [];
    let bytes = Buffer.concat([this.bytes, chunk]);
    this.bytes = Buffer.alloc(0);
    while (bytes.length >= 7) {
      const end = 6 + bytes.readUInt16BE(4);
      if (bytes.readUInt16BE(2) !== 0 || end < 8 || end > 260) return { frames, isSound: false };
      if (end > bytes.length) break;
      frames.push({ id: bytes.readUInt16BE(0), unit: bytes[6]!, body: bytes.subarray(7, end) });
      bytes = bytes.subarray(end);
    }
    this.bytes = bytes;
    return { frames, isSound: true };
  }
}
