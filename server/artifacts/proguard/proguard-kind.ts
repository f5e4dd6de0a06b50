import type { Exception, Frame, ReportedException } from '../../engine/event/error-event.js';
import { SIZES } from '../../engine/event/sizes.js';
import { truncate } from '../../engine/event/text.js';
import { finishFrame } from '../../engine/stacks/finish-exception.js';
import type { NamedArtifact } from '../../store/artifacts/artifacts.js';
import type { Session } from '../../store/db/session.js';
import type { ArtifactKind } from '../artifact-kind.js';
import { ParsedFiles } from '../parsed-files/parsed-files.js';
import { debugIdName } from '../source-maps/names.js';
import { mapIdName, MAPPING_FILE, proguardNeeds, releaseName } from './needs.js';
import type { Call, Retraced, Thrown } from './retrace.js';

/** The mappings that ProGuard and R8 write when they rename a JVM program's classes and methods. */
export function proguardKind(session: Session): ArtifactKind {
  const mappings = new ParsedFiles<Thrown, Retraced>(
    session,
    new URL('./worker.js', import.meta.url),
  );
  return {
    name: proguardNeeds.name,
    maxBytes: 500 * 2 ** 20,
    close: () => mappings.close(),
    inspect: (artifact) => mappings.inspect(artifact, 'ProGuard or R8 mapping'),

    namesOf({ debugId: ofContent, mapId }, { debugId, release }) {
      const names = [
        ...[debugId, ofContent].map((id) => id && debugIdName(id)),
        mapId && mapIdName(mapId),
        release && releaseName(release),
      ];
      return [...new Set(names)].flatMap((name) =>
        name ? { name, path: '', debugId: mapId } : [],
      );
    },

    async resolve({ error, event }, stacks, found) {
      const names = error.symbols?.needs.find(({ file }) => file === MAPPING_FILE)?.names ?? [];
      const mapping = chooseMapping(names, found);
      const types = typesOf(event);
      const thrown = stacks.map((frames, at) => ({ type: types[at], calls: frames.map(callOf) }));
      const retraced = mapping ? await mappings.lookUp(mapping, thrown) : [];
      if (retraced.length === 0) return { stacks, metFiles: new Set() };
      const owners = new Set(markedModules(error).map(ownerOf));
      const renamed = types.flatMap((sent, at) => {
        const { type } = retraced[at] ?? {};
        return sent && type && type !== sent ? [[sent, truncate(type, SIZES.name)] as const] : [];
      });
      return {
        stacks: stacks.map((frames, at) =>
          frames
            .flatMap((frame, depth) => originalFrames(frame, retraced[at]?.calls[depth], owners))
            .slice(0, SIZES.frames),
        ),
        types: renamed.length > 0 ? Object.fromEntries(renamed) : undefined,
        metFiles: new Set([MAPPING_FILE]),
      };
    },
  };
}

/** A release may have several builds, and R8's id in the frames shows when a mapping is another's. */
function chooseMapping(names: string[], found: NamedArtifact[]): NamedArtifact | undefined {
  const mapId = names.find((name) => name.startsWith(mapIdName('')));
  return names
    .flatMap((name) => found.filter((mapping) => mapping.name === name))
    .find(({ debugId }) => !mapId || !debugId || mapIdName(debugId) === mapId);
}

function typesOf({ type, causes }: Exception): (string | undefined)[] {
  return [type, ...causes.flatMap(typesOf)];
}

function callOf({ module, function: name, file, line }: Frame): Call {
  return { module, function: name, file, line };
}

function markedModules({ frames = [], causes = [] }: ReportedException): string[] {
  const own = frames.flatMap(({ module, inApp }) => (inApp && module ? module : []));
  return [...own, ...causes.flatMap(markedModules)];
}

/** `com.shop` of `com.shop.cart.Cart`. */
function ownerOf(module: string): string {
  return module.split('.').slice(0, -1).slice(0, 2).join('.');
}

/** The SDK marked the classes whose names were kept. The others are judged by the same packages. */
function originalFrames(
  frame: Frame,
  calls: Call[] | null | undefined,
  owners: Set<string>,
): Frame[] {
  if (!calls) return [frame];
  return calls.map((call) => {
    const isOwn = [...owners].some((owner) => call.module?.startsWith(`${owner}.`));
    const guess = owners.size === 0 || isOwn ? undefined : false;
    return finishFrame(
      { ...call, inApp: call.module === frame.module ? frame.inApp : guess },
      'java',
    );
  });
}
