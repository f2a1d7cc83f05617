/** Calls into an FMU that the kernel can make, as the C function `uint32_t (void *context, double time, double step)`. */
export interface NativeCall {
  address: bigint;
  context: bigint;
  /** Gets the status that the function has just returned. False is a discard that may happen; any other failure throws. */
  judge(status: number): boolean;
}
