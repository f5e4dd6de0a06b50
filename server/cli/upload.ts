import { Command } from 'commander';
import { Refusal } from '../lib/refusal.js';
import { ALL_OPTIONS, loadConfig, withConfigFlags, type ConfigFlags } from './load-config.js';
import { remoteFrom, withRemoteFlags, type RemoteFlags } from './remote.js';
import { printLines, warn } from './terminal.js';
import { findFiles } from './upload-files.js';
import { UPLOAD_KINDS } from './upload-kinds.js';
import { proguardFiles } from './upload-proguard.js';
import { sendParcel } from './upload-send.js';

const UNRECOGNISED_SHOWN = 5;

interface UploadFlags extends ConfigFlags, RemoteFlags {
  release?: string;
  bundleId?: string;
  proguardUuid?: string;
}

export function uploadCommand(): Command {
  return withRemoteFlags(withConfigFlags(new Command('upload'), []))
    .description("send a build's source maps, ProGuard mappings and native symbols to a server")
    .argument('<folder>', 'the output of the build, or one file of it')
    .option('--release <name>', 'the release that its errors name; needed without debug ids')
    .option('--bundle-id <id>', "Faro's bundle id, in place of a release")
    .option(
      '--proguard-uuid <uuid>',
      "the id that Sentry's Java or Android SDK gives for the mapping",
    )
    .action(upload);
}

async function upload(folder: string, flags: UploadFlags): Promise<void> {
  const { release, bundleId, project } = flags;
  const remote = remoteFrom(flags, loadConfig(flags, ALL_OPTIONS).config);
  if (!remote.token) {
    const advice = 'set SHEAF_TOKEN or pass --token';
    throw new Refusal('UNAUTHENTICATED', `This needs a write or admin token: ${advice}.`);
  }
  const skipped: string[] = [];
  const skip = (path: string, why: string) => skipped.push(`skipped    ${path}: ${why}`);
  let files = await findFiles(folder, skip);
  const counts = { uploaded: 0, unchanged: 0, refused: 0 };
  for (const kind of UPLOAD_KINDS) {
    const recognised = new Set(files.filter((file) => kind.recognises(file)));
    files = files.filter((file) => !recognised.has(file));
    const packing = await kind.pack([...recognised]);
    for (const [{ path }, why] of packing.skipped) skip(path, why);
    for (const parcel of packing.parcels) {
      const debugId = kind === proguardFiles ? flags.proguardUuid : undefined;
      const labels = { release, bundleId, debugId, ...parcel.labels };
      const sent = await sendParcel(remote, project, kind.name, { ...parcel, labels });
      if (sent.outcome === 'refused') {
        counts.refused += 1;
        warn(`${parcel.title}: ${sent.problem}`);
        continue;
      }
      const outcome = sent.outcome === 'stored' ? 'uploaded' : 'unchanged';
      counts[outcome] += 1;
      await printLines([`${outcome.padEnd(10)} ${parcel.title}`]);
    }
  }
  const { uploaded, unchanged, refused } = counts;
  await printLines([
    ...skipped,
    ...describeUnrecognised(files.map(({ path }) => path)),
    `${uploaded} uploaded, ${unchanged} unchanged, ${refused} refused, ${skipped.length} skipped.`,
  ]);
  if (refused > 0) process.exitCode = 1;
  else if (uploaded + unchanged === 0)
    throw new Refusal(
      'NOT_FOUND',
      `${folder} has nothing to upload. Does the build write source maps or symbols?`,
    );
}

function describeUnrecognised(paths: string[]): string[] {
  if (paths.length === 0) return [];
  const more = paths.length - UNRECOGNISED_SHOWN;
  const shown = paths.slice(0, UNRECOGNISED_SHOWN).join(', ');
  return [`Not recognised: ${shown}${more > 0 ? ` and ${more} more` : ''}.`];
}
