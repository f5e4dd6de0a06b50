import type { ArtifactKind } from './artifacts/artifact-kind.js';
import { proguardKind } from './artifacts/proguard/proguard-kind.js';
import { sourceMapKind } from './artifacts/source-maps/source-map-kind.js';
import { nativeKind } from './features/native/dumps/native-kind.js';
import type { WalkThread } from './features/native/dumps/walk-thread.js';
import type { Session } from './store/db/session.js';

/** The kinds of file that can be uploaded. `sheaf upload` has its own table of them. */
export function artifactKinds(session: Session, walks: WalkThread): ArtifactKind[] {
  return [sourceMapKind(session), proguardKind(session), nativeKind(walks)];
}
