import { z } from 'zod';
import type { Plugin } from '../engine/grouping/plugin.js';
import type { ConfiguredPlugin } from '../engine/grouping/settings.js';
import type { ProjectTransaction } from '../store/db/database.js';
import type { Session } from '../store/db/session.js';
import { hasKeyOfPlugin } from '../store/keys/keys.js';
import { readVersionRecord, writeVersionRecord } from '../store/projects/version-record.js';

export const versions = z.record(z.string(), z.number());
export type Versions = z.output<typeof versions>;

/**
 * A project's record has, under a plugin's name, the version that its known bugs have keys for.
 * Under this entry it has the version that grouped its history, while that is an older one.
 */
const groupedBy = (name: string) => `grouped by ${name}`;

/** The record has this entry until a person's change is carried over. No plugin's name has a space. */
const CHANGE_TO_CARRY = 'change to carry';

const enabledOf = (plugins: ConfiguredPlugin[]) =>
  plugins.filter(({ enabled }) => enabled).map(({ plugin }) => plugin);

export function versionsOf(plugins: ConfiguredPlugin[]): Versions {
  return Object.fromEntries(enabledOf(plugins).map(({ name, version }) => [name, version]));
}

/** The plugins whose version has changed. Unset if the record has all of them as they are. */
export async function findChangedPlugins(
  session: Session,
  projectId: number,
  plugins: ConfiguredPlugin[],
): Promise<Plugin[] | undefined> {
  const record = await readVersionRecord(session, projectId);
  const unrecorded = enabledOf(plugins).filter(({ name, version }) => record.get(name) !== version);
  return unrecorded.length > 0 ? unrecorded.filter(({ name }) => record.has(name)) : undefined;
}

export async function recordVersions(transaction: ProjectTransaction, plugins: ConfiguredPlugin[]) {
  const record = await readVersionRecord(transaction, transaction.project.id);
  await writeVersionRecord(
    transaction,
    new Map([...record, ...Object.entries(versionsOf(plugins))]),
  );
}

/** Call it before any key is brought up to date, while the keys still show who made them. */
export async function recordOutdatedHistory(
  transaction: ProjectTransaction,
  plugins: ConfiguredPlugin[],
): Promise<void> {
  const projectId = transaction.project.id;
  const record = await readVersionRecord(transaction, projectId);
  for (const [name, version] of await olderVersions(transaction, projectId, plugins))
    record.set(groupedBy(name), version);
  await writeVersionRecord(transaction, record);
}

/** For a change that a person makes. It is no upgrade, so it is carried over only if they chose that. */
export async function recordChange(
  transaction: ProjectTransaction,
  plugins: ConfiguredPlugin[],
  { carriesOver, removed }: { carriesOver: boolean; removed?: string },
): Promise<void> {
  await recordOutdatedHistory(transaction, plugins);
  await recordVersions(transaction, plugins);
  const record = await readVersionRecord(transaction, transaction.project.id);
  for (const entry of removed ? [removed, groupedBy(removed)] : []) record.delete(entry);
  if (carriesOver) record.set(CHANGE_TO_CARRY, 1);
  await writeVersionRecord(transaction, record);
}

export async function hasChangeToCarry(session: Session, projectId: number): Promise<boolean> {
  return (await readVersionRecord(session, projectId)).has(CHANGE_TO_CARRY);
}

export async function recordChangeCarried(transaction: ProjectTransaction): Promise<void> {
  const record = await readVersionRecord(transaction, transaction.project.id);
  record.delete(CHANGE_TO_CARRY);
  await writeVersionRecord(transaction, record);
}

/** The whole history has been regrouped by these versions. */
export async function recordRegrouping(transaction: ProjectTransaction, used: Versions) {
  const record = await readVersionRecord(transaction, transaction.project.id);
  for (const [name, version] of Object.entries(used))
    if (record.get(name) === version) record.delete(groupedBy(name));
  await writeVersionRecord(transaction, record);
}

/** Whether older versions of these plugins grouped errors that have not been regrouped since. */
export async function isGroupingOutdated(
  session: Session,
  projectId: number,
  plugins: ConfiguredPlugin[],
): Promise<boolean> {
  return (await olderVersions(session, projectId, plugins)).size > 0;
}

/** The plugins that make it so. */
export async function findOutdatedPlugins(
  session: Session,
  projectId: number,
  plugins: ConfiguredPlugin[],
): Promise<Plugin[]> {
  const older = await olderVersions(session, projectId, plugins);
  return enabledOf(plugins).filter(({ name }) => older.has(name));
}

async function olderVersions(session: Session, projectId: number, plugins: ConfiguredPlugin[]) {
  const record = await readVersionRecord(session, projectId);
  const older = new Map<string, number>();
  for (const plugin of enabledOf(plugins)) {
    const noted = record.get(groupedBy(plugin.name));
    const version = noted ?? record.get(plugin.name) ?? plugin.version;
    if (version >= plugin.version) continue;
    if (noted !== undefined || (await hadSay(session, projectId, plugin)))
      older.set(plugin.name, version);
  }
  return older;
}

/** An explanation lists the plugins that were asked for a key, but not those asked for a template. */
function hadSay(session: Session, projectId: number, plugin: Plugin): Promise<boolean> {
  return hasKeyOfPlugin(session, projectId, plugin.name, { orMatchable: !!plugin.template });
}
