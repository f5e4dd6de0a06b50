import { execFile } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { createContext, runInContext } from 'node:vm';
import { scratchFolder } from '../support/scratch.js';

/** The second release has more code first, which shifts every line and mangled name. */
function shop(release) {
  const added = `export function discount(cart) { return cart.items.length * cart.rate; }
export function shipping(cart) { return discount(cart) + cart.weight; }\n`;
  return {
    'node_modules/each/index.js': `export function eachItem(items, visit) {
  for (const item of items) visit(item);
}`,
    'src/cart.js': `${release === '2' ? added : ''}import { eachItem } from 'each';

export function priceOf(item) {
  return item.price.amount;
}

export class Cart {
  total(items) {
    eachItem(items, priceOf);
  }
}
`,
    'src/main.js': `import * as cart from './cart.js';
import { eachItem } from 'each';

const checkout = (items) => {
  try {
    new cart.Cart().total(items);
  } catch (cause) {
    throw new Error('Checkout failed', { cause });
  }
};

globalThis.shop = [checkout, checkout, cart.priceOf, cart.Cart, eachItem${release === '2' ? ', cart.shipping, cart.discount' : ''}];
`,
  };
}

const SCRIPTS = {
  vite: (hasDebugIds) => `const { build } = await import('${import.meta.resolve('vite')}');
    await build({ configFile: false, logLevel: 'error', build: {
      sourcemap: true,
      rolldownOptions: { input: 'src/main.js', output: { sourcemapDebugIds: ${hasDebugIds} } },
    } });`,
  webpack: (
    hasDebugIds,
  ) => `const { default: webpack } = await import('${import.meta.resolve('webpack')}');
    webpack({
      mode: 'production', entry: './src/main.js',
      devtool: '${hasDebugIds ? 'source-map-debugids' : 'source-map'}',
      output: { filename: 'assets/main.[contenthash].js' },
    }, (error, stats) => { if (error || stats.hasErrors()) throw error ?? new Error(stats.toString()); });`,
};

/** Writes the source of a small shop, and gives its folder. */
export function writeShop(release, buildScript) {
  const root = scratchFolder();
  for (const [path, text] of Object.entries({ ...shop(release), 'build.mjs': buildScript })) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), text);
  }
  return root;
}

/** Makes a production build of the shop, runs it, and gives the error that it throws. */
export async function buildAndCrash(bundler, release, hasDebugIds = false) {
  const root = writeShop(release, SCRIPTS[bundler](hasDebugIds));
  await promisify(execFile)(process.execPath, ['build.mjs'], { cwd: root, env: {} });
  const folder = join(root, 'dist');
  const name = readdirSync(join(folder, 'assets')).find((file) => file.endsWith('.js'));
  const code = readFileSync(join(folder, 'assets', name), 'utf8');
  const url = `https://cdn.shop.example/static/assets/${name}?v=${release}`;
  const page = createContext({});
  runInContext(code, page, { filename: url });
  const thrown = runInContext('try { shop[0]([{}]) } catch (error) { error }', page);
  const ownPart = ({ stack }) => ({
    stack: stack
      .split('\n')
      .filter((line, index) => index === 0 || line.includes(url))
      .join('\n'),
  });
  const debugId = /debugId=(\S+)/.exec(code)?.[1];
  const build = hasDebugIds ? { debugIds: { [url]: debugId } } : { release };
  return { folder, name, error: { ...ownPart(thrown), causes: [ownPart(thrown.cause)], ...build } };
}
