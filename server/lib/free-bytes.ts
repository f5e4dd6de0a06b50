/** What is moved to a closed port is dropped. Node 20 has no other way to free a buffer. */
const { port1: nowhere } = new MessageChannel();
nowhere.close();

/**
 * Gives buffers' memory back at once, and leaves them empty. V8 counts dead buffers against the old
 * generation until it next scavenges, so a stream of large ones makes it mark the whole heap again
 * and again. A buffer that shares its memory with others is left alone.
 */
export function freeBytes(buffers: Uint8Array[]): void {
  const whole = buffers.flatMap(({ buffer, byteLength }) =>
    buffer instanceof ArrayBuffer && byteLength > 0 && byteLength === buffer.byteLength
      ? [buffer]
      : [],
  );
  if (whole.length > 0) nowhere.postMessage(undefined, [...new Set(whole)]);
}
