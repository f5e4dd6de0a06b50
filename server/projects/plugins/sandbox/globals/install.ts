import { CLONE_SCRIPT } from './clone.js';
import { ENCODING_SCRIPT } from './encoding.js';
import { URL_SCRIPT } from './url.js';

export const SCRIPTS = [
  { names: ['URL', 'URLSearchParams'], source: URL_SCRIPT },
  { names: ['TextEncoder', 'TextDecoder', 'atob', 'btoa'], source: ENCODING_SCRIPT },
  { names: ['structuredClone'], source: CLONE_SCRIPT },
];

const CONSOLE_METHODS = `assert clear count countReset debug dir dirxml error group groupCollapsed
  groupEnd info log table time timeEnd timeLog trace warn`.split(/\s+/);

/** Runs inside QuickJS. A script is compiled when one of its globals is first read, and not before. */
export const INSTALL_GLOBALS = `(readScript, callHost) => {
  'use strict';
  const { parse, stringify } = JSON;
  const { Function } = globalThis;
  const { defineProperty } = Object;

  function host(...request) {
    const { value, thrown } = parse(callHost(stringify(request)));
    if (!thrown) return value;
    const { name, message, code } = thrown;
    const Kind = [TypeError, RangeError].find((known) => known.name === name) ?? Error;
    throw Object.assign(new Kind(message), { code }, Kind === Error && { name });
  }

  ${JSON.stringify(SCRIPTS.map(({ names }) => names))}.forEach((names, index) => {
    let made;
    for (const name of names) {
      const set = (value) =>
        defineProperty(globalThis, name, { value, writable: true, configurable: true });
      const get = () => (made ??= Function('return ' + readScript(index))()(host))[name];
      defineProperty(globalThis, name, { get, set, configurable: true });
    }
  });

  globalThis.console = {};
  for (const method of ${JSON.stringify(CONSOLE_METHODS)}) console[method] = () => {};
}`;
