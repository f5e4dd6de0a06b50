/** Breakpad's id of a module: a GUID, whose first three fields are numbers, then an age. */
export function debugIdOf(guid: Uint8Array, age = 0, isLittleEndian = true): string {
  // A build id may be longer or shorter than a GUID. It is cut, or filled with zeros.
  const bytes = Buffer.alloc(16);
  bytes.set(guid.subarray(0, 16));
  if (isLittleEndian) {
    bytes.subarray(0, 4).swap32();
    bytes.subarray(4, 8).swap16();
  }
  return (bytes.toString('hex') + age.toString(16)).toUpperCase();
}
