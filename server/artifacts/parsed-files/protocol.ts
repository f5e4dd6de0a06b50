import type { Identity } from '../../store/artifacts/artifacts.js';

/** An uploaded file, as a worker holds it. */
export interface ParsedFile<Place, Found> {
  identity: Identity;
  /** Roughly how much memory it holds. */
  weight: number;
  lookUp(place: Place): Found;
}

/** The content is sent only once the worker has said that it lacks the file. */
export interface Question<Place> {
  id: number;
  places: Place[];
  content?: Uint8Array;
}

export type Answer<Found> =
  | { outcome: 'found'; identity: Identity; found: Found[] }
  | { outcome: 'unloaded' }
  | { outcome: 'broken'; problem: string };
