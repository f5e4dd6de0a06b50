import { validate } from '../../lib/validate.js';
import { labelsSchema } from '../artifact-kind.js';
import type { Artifacts, Upload } from '../artifacts.js';
import { NATIVE_KIND } from '../native-needs.js';
import { proguardNeeds } from '../proguard/needs.js';
import { sourceMapNeeds } from '../source-maps/needs.js';
import { Outcomes } from '../outcomes.js';
import { mapsInBundle } from './bundle.js';
import type { JoinedFile } from './joined-file.js';

type Owner = Pick<Upload, 'projectId' | 'uploadedBy'>;

/** As sentry-cli names a ProGuard mapping among debug files. */
const MAPPING_NAME = /(?:^|\/)proguard\/([\da-f-]{32,36})\.txt$/i;

/** Stores the source maps of a bundle in each project. */
export async function storeBundle(
  artifacts: Artifacts,
  owners: Owner[],
  file: JoinedFile,
  release?: string,
) {
  const kind = artifacts.kindNamed(sourceMapNeeds.name);
  const outcomes = new Outcomes();
  for (const map of await mapsInBundle(file)) {
    await outcomes.of(map.title, async () => {
      const labels = validate(
        labelsSchema,
        { ...map.labels, release: release ?? map.labels.release },
        'Its labels',
      );
      for (const owner of owners) await artifacts.store({ ...owner, kind, labels }, map.open());
    });
  }
  outcomes.check('The bundle has no source map. Does the build write them?');
}

/** Stores native symbols, or a ProGuard mapping. */
export async function storeDebugFile(
  artifacts: Artifacts,
  owner: Owner,
  file: JoinedFile,
  name: string,
) {
  const debugId = MAPPING_NAME.exec(name)?.[1];
  const kind = artifacts.kindNamed(debugId ? proguardNeeds.name : NATIVE_KIND);
  await artifacts.store({ ...owner, kind, labels: { debugId } }, file.read());
}
