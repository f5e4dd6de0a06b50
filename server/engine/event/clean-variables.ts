import { SCRUBBED } from '../secrets/mark.js';
import { cleanMetadata } from './clean-context.js';
import type { FrameVariables } from './error-event.js';
import type { FrameInput } from './error-input.js';
import { isRecord, type Json, type JsonObject } from './json.js';
import { SIZES } from './sizes.js';
import { Trimmer } from './trimmer.js';

/** Shorter secrets are words such as `None` and `test`, which other variables hold by chance. */
const SHORTEST_REPEATED_SECRET = 6;
const MOST_REPEATED_SECRETS = 50;

/**
 * The local variables of frames, by depth. `room` is for a whole error, and goes first to the
 * application's innermost frames. Variables are an excerpt, so a cut is not recorded as an adjustment.
 */
export function cleanVariables(
  frames: FrameInput[],
  room: { variables: number },
): FrameVariables | undefined {
  if (!frames.some(({ variables }) => variables)) return undefined;
  const trimmer = new Trimmer();
  const kept: FrameVariables = {};
  const secrets = new Set<string>();
  const byUse = [...frames.slice(0, SIZES.frames).entries()].toSorted(
    ([, a], [, b]) => Number(a.inApp === false) - Number(b.inApp === false),
  );
  for (const [depth, { variables }] of byUse) {
    if (!isRecord(variables) || Object.keys(variables).length === 0) continue;
    const size = Math.min(room.variables, SIZES.frameVariables);
    if (size <= 0) break;
    const allowance = { field: '', size, room: size, longestText: SIZES.name };
    collectSecrets(
      variables,
      (kept[depth] = cleanMetadata(variables, trimmer, allowance)),
      secrets,
    );
    room.variables -= size - allowance.room;
  }
  if (Object.keys(kept).length === 0) return undefined;
  return secrets.size > 0 ? (without([...secrets], kept) as FrameVariables) : kept;
}

/** Finds the values that were hidden for their names. */
function collectSecrets(sent: unknown, cleaned: Json | undefined, secrets: Set<string>): void {
  if (cleaned === SCRUBBED && typeof sent === 'string') {
    // Python sends each value as it would be written in code.
    const secret = sent.replace(/^b?(['"])(.*)\1$/s, '$2');
    if (secret.length >= SHORTEST_REPEATED_SECRET && secrets.size < MOST_REPEATED_SECRETS)
      secrets.add(secret);
  } else if (isObject(sent) && isObject(cleaned)) {
    for (const [name, child] of Object.entries<Json>(cleaned))
      collectSecrets(Reflect.get(sent, name), child, secrets);
  }
}

/** A password is passed from frame to frame, and only some of them call it one. */
function without(secrets: string[], value: Json): Json {
  if (typeof value === 'string')
    return secrets.reduce((text, secret) => text.replaceAll(secret, SCRUBBED), value);
  if (Array.isArray(value)) return value.map((item) => without(secrets, item));
  if (!isObject(value)) return value;
  const fields = Object.entries<Json>(value as JsonObject);
  return Object.fromEntries(fields.map(([name, child]) => [name, without(secrets, child)]));
}

function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}
