// Samples as bytes, in the stream and in recordings. docs/stream.md gives the layout.

const HEADER_BYTES = 16;

/**
 * Samples of the subscribed channels.
 *
 * @example
 * ```ts
 * const last = frame.values.subarray(-frame.channelCount);
 * ```
 */
export interface Frame {
  readonly firstStep: number;
  readonly sampleCount: number;
  readonly channelCount: number;
  /** Sample by sample. */
  readonly values: Float64Array;
}

// Typed arrays have the processor's byte order, which is little-endian wherever Deno runs.
export function encodeFrame({ firstStep, sampleCount, channelCount, values }: Frame): Uint8Array {
  const buffer = new ArrayBuffer(HEADER_BYTES + 8 * sampleCount * channelCount);
  new Float64Array(buffer, 0, 1)[0] = firstStep;
  new Uint32Array(buffer, 8, 2).set([sampleCount, channelCount]);
  new Float64Array(buffer, HEADER_BYTES).set(values.subarray(0, sampleCount * channelCount));
  return new Uint8Array(buffer);
}

export function decodeFrame(buffer: ArrayBuffer): Frame {
  const header = new DataView(buffer);
  return {
    firstStep: header.getFloat64(0, true),
    sampleCount: header.getUint32(8, true),
    channelCount: header.getUint32(12, true),
    values: new Float64Array(buffer, HEADER_BYTES),
  };
}
