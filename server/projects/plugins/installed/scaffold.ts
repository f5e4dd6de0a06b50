import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { z } from 'zod';
import { builtInPlugins } from '../../../../plugins/index.js';
import { PACKAGE_ROOT } from '../../../lib/package-root.js';
import { messageOf, Refusal } from '../../../lib/refusal.js';

const TEMPLATES = ['README.md', 'tsconfig.json', 'src/index.ts', 'src/index.test.ts'];
const TEMPLATE_NAME = 'my-plugin';

/**
 * Stands in for the package `sheaf`, which is on no registry. A `file:` dependency on the
 * installation itself would make npm run its `prepare` script, and so rebuild it.
 */
const LINK = '.sheaf';

const manifest = z.object({
  version: z.string(),
  bin: z.unknown(),
  exports: z.unknown(),
  devDependencies: z.object({ typescript: z.string(), '@types/node': z.string() }),
});

const json = (value: unknown) => `${JSON.stringify(value, null, 2)}\n`;

function filesFor(name: string): Record<string, string> {
  const read = (...path: string[]) => readFileSync(join(PACKAGE_ROOT, ...path), 'utf8');
  const { devDependencies, ...sheaf } = manifest.parse(JSON.parse(read('package.json')));
  const fill = (file: string) => read('templates/plugin', file).replaceAll(TEMPLATE_NAME, name);
  return {
    ...Object.fromEntries(TEMPLATES.map((file) => [file, fill(file)])),
    '.gitignore': 'dist/\nnode_modules/\n',
    [`${LINK}/package.json`]: json({ name: 'sheaf', private: true, type: 'module', ...sheaf }),
    'package.json': json({
      name,
      version: '0.1.0',
      type: 'module',
      main: 'dist/index.js',
      files: ['dist/index.js'],
      scripts: {
        build: 'tsc',
        test: 'tsc && node --test dist/index.test.js',
        group: 'sheaf group --plugin src/index.ts',
      },
      devDependencies: { ...devDependencies, sheaf: `file:${LINK}` },
    }),
  };
}

/** The folder's name as a plugin's, which neither a built-in plugin nor Sheaf itself has. */
function nameFor(folder: string): string {
  const words = basename(resolve(folder))
    .toLowerCase()
    .match(/[a-z][a-z\d]*|(?<=[a-z].*)\d+/g);
  const name = words?.join('-').slice(0, 50) ?? TEMPLATE_NAME;
  const isTaken = name === 'sheaf' || builtInPlugins().some((plugin) => plugin.name === name);
  return isTaken ? `my-${name}` : name;
}

/** Writes a plugin's package, or nothing if any of its files is there. Gives the plugin's name. */
export function scaffoldPlugin(folder: string): string {
  const name = nameFor(folder);
  const files = filesFor(name);
  try {
    const entries = existsSync(folder) ? readdirSync(folder) : [];
    const present = [...Object.keys(files), LINK].filter(
      (file) => entries.includes(file) || existsSync(join(folder, file)),
    );
    if (present.length > 0) throw new Error(`it has ${present.join(', ')} already`);
    for (const [file, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), text, { flag: 'wx' });
    }
    symlinkSync(join(PACKAGE_ROOT, 'dist'), join(folder, LINK, 'dist'), 'junction');
  } catch (error) {
    throw new Refusal('BAD_INPUT', `Cannot start a plugin in ${folder}: ${messageOf(error)}.`);
  }
  return name;
}
