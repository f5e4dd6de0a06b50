// The programs in `programs`, which its `install.sh` builds into the folder that SHEAF_TEST_CLIENTS names.
import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { isAvailable } from '../support/outside.js';

const built = (path) => join(process.env.SHEAF_TEST_CLIENTS ?? '', path);
const has = (what, path) =>
  isAvailable(`${what} in SHEAF_TEST_CLIENTS`, process.env.SHEAF_TEST_CLIENTS && existsSync(path));

export const sourceOf = (path) => resolve('test/sdks/programs', path);

export const PYTHON = built('python/bin/python');
export const JARS = built('java/lib');
export const GO_SHOP = built('go/shop');
export const RUST_SHOP = built('rust/target/debug/shop');
export const hasPython = has("Python's SDKs", PYTHON);
export const hasJava = has("Java's SDK", JARS);
export const hasGo = has("Go's SDK", GO_SHOP);
export const hasRust = has("Rust's SDK", RUST_SHOP);

/** It inherits only the PATH, so no variable can point an SDK elsewhere. */
export const run = (command, args, env = {}) =>
  promisify(execFile)(command, args, { env: { PATH: process.env.PATH, ...env } });
