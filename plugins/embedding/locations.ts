import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// Found by the package's own name, because the source and the build lie at different depths.
const root = dirname(createRequire(import.meta.url).resolve('sheaf/package.json'));

export const BUILT_IN_MODEL = join(root, 'plugins/embedding/model');
export const CHILD_FILE = join(root, 'dist/plugins/embedding/encoder/child.js');
