import type { Frame } from '../../engine/event/error-event.js';
import { ownValue } from '../../engine/event/json.js';
import { isOfRenamedClass } from '../../engine/stacks/renamed-class.js';
import type { Needs } from '../artifact-kind.js';
import { debugIdName } from '../source-maps/names.js';

/** A mapping is for a whole build. It goes by this name among an error's `debugIds` and its needs. */
export const MAPPING_FILE = 'mapping.txt';

/** What R8 leaves where a file's name was. Newer builds put the mapping's own id there. */
const HIDDEN_SOURCE = /^(?:SourceFile|r8-map-id-([\da-f]{7,64}))$/;

export const mapIdName = (id: string) => `map-id:${id}`;
export const releaseName = (release: string) => `release:${release}/${MAPPING_FILE}`;

export const proguardNeeds: Needs = {
  name: 'proguard',
  needsOf({ platform, release, debugIds = {} }, stacks) {
    if (platform !== 'java') return [];
    const frames = stacks.flat();
    const debugId = ownValue(debugIds, MAPPING_FILE);
    const mapId = frames.map(({ file = '' }) => HIDDEN_SOURCE.exec(file)?.[1]).find(Boolean);
    const isObfuscated = debugId ? frames.length > 0 : frames.some(looksObfuscated);
    // The surest first.
    const names = [
      debugId && debugIdName(debugId),
      mapId && mapIdName(mapId),
      release && releaseName(release),
    ].filter((name): name is string => !!name);
    return isObfuscated && names.length > 0 ? [{ file: MAPPING_FILE, names }] : [];
  },
};

function looksObfuscated(frame: Frame): boolean {
  return isOfRenamedClass(frame) || HIDDEN_SOURCE.test(frame.file ?? '');
}
