import { z } from 'zod';
import type {
  ErrorEvent,
  Frame,
  Need,
  ReportedError,
  Symbols,
} from '../engine/event/error-event.js';
import { SIZES } from '../engine/event/sizes.js';
import type { ArtifactName, Identity, NamedArtifact } from '../store/artifacts/artifacts.js';

export interface Parsed {
  error: ReportedError;
  event: ErrorEvent;
}

export const uploadLabel = z.string().trim().min(1).max(SIZES.label);

/** What an uploader says of a file. */
export const labelsSchema = z.strictObject({
  /** The built file that it describes. */
  path: z.string().min(1).max(SIZES.url).optional(),
  debugId: uploadLabel.optional(),
  release: uploadLabel.optional(),
  bundleId: uploadLabel.optional(),
});
export type Labels = z.output<typeof labelsSchema>;

/** The frames of the error itself, then those of each nested error, depth first. */
export type Stacks = Frame[][];

/** What an error says of the build that threw it. */
export type Build = Pick<ReportedError, 'platform' | 'release' | 'bundleId' | 'debugIds'>;

export interface Resolution {
  stacks: Stacks;
  types?: Symbols['types'];
  /** The files of the needs that an artifact met. */
  metFiles: Set<string>;
}

/** Which files of one kind an error needs. */
export interface Needs {
  /** That of the kind. */
  name: string;
  /** It is asked only about errors that name their build, and its answers are remembered. */
  needsOf(build: Build, stacks: Stacks): Omit<Need, 'kind' | 'isMet'>[];
}

/** All else that the server knows about one kind of uploaded file. */
export interface ArtifactKind {
  /** As in the upload route. */
  name: string;
  maxBytes: number;
  /** Reads a stored file, and refuses one that is not of this kind. */
  inspect(artifact: { id: number; size: number }): Promise<Identity>;
  /** What errors will look it up by. It refuses a file that none could find. */
  namesOf(identity: Identity, labels: Labels): ArtifactName[];
  /** `found` has the artifacts with any name of the needs. A broken one only leaves its need unmet. */
  resolve(parsed: Parsed, stacks: Stacks, found: NamedArtifact[]): Promise<Resolution>;
  close(): Promise<void>;
}
