/** Past these a value is cut and the cut is recorded. The error is always kept. */
export const SIZES = {
  message: 8192,
  stack: 65_536,
  url: 2048,
  /** Types, function names, files, releases and the like. */
  name: 512,
  /** Values that are indexed. PostgreSQL takes 2,700 bytes an entry, and a character may take 3. */
  label: 200,
  frames: 256,
  causes: 32,
  fingerprintParts: 64,
  tags: 100,
  metadataDepth: 10,
  /** Characters of names and values in all. */
  metadata: 65_536,
  /** On each side of a frame's own line. */
  sourceLines: 5,
  sourceLine: 200,
  /** Characters of local variables: of one frame, and of an error. */
  frameVariables: 4096,
  variables: 16_384,
  breadcrumbs: 100,
  /** Characters of messages and data in all. */
  breadcrumbText: 16_384,
} as const;
