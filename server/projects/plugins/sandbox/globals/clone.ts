/** Runs inside QuickJS, since objects cannot cross to the host. */
export const CLONE_SCRIPT = `() => {
  'use strict';
  const ERRORS = [EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];
  const BOXES = [Boolean, Number, String, BigInt];
  const UNCLONABLE = [Function, Symbol, Promise, WeakMap, WeakSet];

  function shellOf(value, copy) {
    if (Array.isArray(value)) return new Array(value.length);
    if (value instanceof Date) return new Date(value.getTime());
    if (value instanceof RegExp) return new RegExp(value.source, value.flags);
    if (value instanceof Map) return new Map();
    if (value instanceof Set) return new Set();
    if (value instanceof ArrayBuffer) return value.slice(0);
    if (ArrayBuffer.isView(value)) {
      const View = globalThis[value[Symbol.toStringTag]];
      return new View(copy(value.buffer), value.byteOffset, value.length ?? value.byteLength);
    }
    if (value instanceof Error)
      return new (ERRORS.find(({ name }) => name === value.name) ?? Error)(value.message);
    return BOXES.some((Box) => value instanceof Box) ? Object(value.valueOf()) : {};
  }

  // Assigning would take the name __proto__ for the prototype.
  const define = (target, name, value, enumerable) =>
    Object.defineProperty(target, name, { value, enumerable, writable: true, configurable: true });

  function structuredClone(original) {
    const copies = new Map();
    function copy(value) {
      if (Object(value) !== value && typeof value !== 'symbol') return value;
      if (copies.has(value)) return copies.get(value);
      if (UNCLONABLE.some((Kind) => Object(value) instanceof Kind)) {
        const error = new Error(String(value) + ' could not be cloned.');
        throw Object.assign(error, { name: 'DataCloneError', code: 25 });
      }
      const shell = shellOf(value, copy);
      copies.set(value, shell);
      if (shell instanceof Map) for (const [key, item] of value) shell.set(copy(key), copy(item));
      else if (shell instanceof Set) for (const item of value) shell.add(copy(item));
      else if (shell instanceof Error) {
        for (const name of ['stack', 'cause'])
          if (name in value) define(shell, name, copy(value[name]), false);
      } else if (Array.isArray(shell) || Object.getPrototypeOf(shell) === Object.prototype)
        for (const name of Object.keys(value)) define(shell, name, copy(value[name]), true);
      return shell;
    }
    return copy(original);
  }

  return { structuredClone };
}`;
