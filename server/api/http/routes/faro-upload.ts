import { unescape } from 'node:querystring';
import { Readable } from 'node:stream';
import { extract } from 'tar-stream';
import { uploadLabel } from '../../../artifacts/artifact-kind.js';
import { atMost, type Artifacts, type Upload } from '../../../artifacts/artifacts.js';
import { Outcomes } from '../../../artifacts/outcomes.js';
import { messageOf, Refusal } from '../../../lib/refusal.js';
import { validate } from '../../../lib/validate.js';
import { secretIn } from '../../access/credentials.js';
import type { Services } from '../../graphql/context.js';
import { streamFile } from '../read-body.js';
import { sendJson, type Route } from '../route.js';
import { authorizeUpload } from './upload.js';

const PATH = /^\/faro\/app\/([^/]+)\/sourcemaps\/([^/]+)\/?$/;
const LARGEST_ARCHIVE = 2 ** 30;

/** What faro-cli and Faro's bundler plugins call. Their app id is the project's slug. */
export function faroUploadRoute(services: Services): Route {
  const { artifacts } = services;
  return {
    path: PATH,
    async handle({ request, response, url }) {
      const [, slug = '', written = ''] = PATH.exec(url.pathname) ?? [];
      // Faro puts the id of a Grafana stack before the token.
      const secret = secretIn(request.headers.authorization)?.replace(/^[^:]*:/, '');
      const uploader = await authorizeUpload(services, request, slug, secret);
      const bundleId = validate(uploadLabel, unescape(written), 'The bundle id');
      const upload = { ...uploader, labels: { bundleId }, kind: artifacts.kindNamed('source-map') };
      let maps = 1;
      if (/^application\/(?:x-)?gzip/i.test(request.headers['content-type'] ?? ''))
        maps = await storeArchive(artifacts, upload, streamFile(request, true));
      else await artifacts.store(upload, streamFile(request));
      // faro-cli takes the word "error" for a failure, and a file's name might hold it.
      sendJson(response, 200, { maps });
    },
  };
}

/** Gives the number of maps. */
async function storeArchive(artifacts: Artifacts, upload: Upload, body: AsyncIterable<Buffer>) {
  const entries = extract();
  const source = Readable.from(atMost(LARGEST_ARCHIVE, body));
  source.on('error', (error) => entries.destroy(error)).pipe(entries);
  const outcomes = new Outcomes();
  try {
    for await (const entry of refusingFaults(entries)) {
      const { name, type } = entry.header;
      // macOS adds a `._` file of attributes for each file.
      if (type !== 'file' || !name.endsWith('.map') || /(?:^|\/)\._[^/]*$/.test(name)) {
        entry.resume();
        continue;
      }
      const labels = { ...upload.labels, path: name.slice(0, -'.map'.length) };
      const content = refusingFaults(entry as AsyncIterable<Buffer>);
      await outcomes.of(name, () => artifacts.store({ ...upload, labels }, content));
    }
  } finally {
    source.destroy();
  }
  return outcomes.check('The archive has no .map file.');
}

async function* refusingFaults<Item>(read: AsyncIterable<Item>): AsyncGenerator<Item> {
  try {
    yield* read;
  } catch (error) {
    if (error instanceof Refusal) throw error;
    throw new Refusal('BAD_INPUT', `The body is not a whole tar archive: ${messageOf(error)}`);
  }
}
