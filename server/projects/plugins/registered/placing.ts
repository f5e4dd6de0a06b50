import type { Plugin } from '../../../engine/grouping/plugin.js';
import { Refusal } from '../../../lib/refusal.js';

/** What people and senders have said outright comes before what a registered plugin works out. */
const RUN_FIRST = ['rules', 'fingerprint'];

/** The server's plugins with the registered ones among them, in the default order. */
export function withRegistered(installed: Plugin[], registered: Plugin[]): Plugin[] {
  const place = installed.findLastIndex(({ name }) => RUN_FIRST.includes(name)) + 1;
  return installed.toSpliced(place, 0, ...registered);
}

export function refuseTakenName(name: string, installed: Plugin[]): void {
  if (name === 'exact-message' || installed.some((plugin) => plugin.name === name))
    throw new Refusal('CONFLICT', `The name ${name} belongs to one of the server's own plugins.`);
}
