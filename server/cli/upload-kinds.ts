import type { Labels } from '../artifacts/artifact-kind.js';
import { nativeFiles } from './upload-native.js';
import { proguardFiles } from './upload-proguard.js';
import { sourceMapFiles } from './upload-source-maps.js';

/** A file in the folder that is uploaded. */
export interface FoundFile {
  location: string;
  /** From that folder, with forward slashes. */
  path: string;
  /** Its first 4 KiB. */
  start: Buffer;
}

/** One artifact to send. */
export interface Parcel {
  /** How the output calls it. */
  title: string;
  labels: Labels;
  /** It is read once for its hash, and again if the server lacks it. */
  open(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

export interface Packing {
  parcels: Parcel[];
  /** For each file that it recognised and will not send, why not. */
  skipped: Map<FoundFile, string>;
}

export interface UploadKind {
  /** As in the server's table of kinds. */
  name: string;
  recognises(file: FoundFile): boolean;
  /** Gets all the files that it recognised, as some only make sense together. */
  pack(files: FoundFile[]): Promise<Packing>;
}

/** A file belongs to the first kind that recognises it. */
export const UPLOAD_KINDS: UploadKind[] = [nativeFiles, proguardFiles, sourceMapFiles];
