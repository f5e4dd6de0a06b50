import { FRAMES_OVERHEAD, KEPT_FRAMES_LENGTH, SANDBOX_LIMITS } from './protocol.js';

/**
 * Runs inside QuickJS, before the plugin. The plugin can tamper with what this uses, but only to its
 * own cost: the host checks all that comes out.
 */
export const PRELUDE = `(readPiece, idOfFrames) => {
  'use strict';
  const { parse, stringify } = JSON;
  const { Function } = globalThis;
  // Even a seeded generator would make a key depend on the errors that came before.
  Math.random = () => 0;
  let plugin;
  const makersOfFrames = new Map();
  let keptLength = 0;

  function write(value) {
    const json = stringify(value) ?? '{}';
    if (json.length <= ${SANDBOX_LIMITS.outputLength}) return json;
    throw 'It gave more than ${SANDBOX_LIMITS.outputLength} characters.';
  }

  // The frames of a known trace are compiled, as a literal is built far faster than JSON is parsed.
  function readFrames() {
    const id = idOfFrames();
    if (id === 0) return parse(readPiece(1));
    if (!makersOfFrames.has(id)) {
      const json = readPiece(1);
      const length = json.length + ${FRAMES_OVERHEAD};
      if ((keptLength += length) > ${KEPT_FRAMES_LENGTH}) {
        makersOfFrames.clear();
        keptLength = length;
      }
      makersOfFrames.set(id, Function('return ' + json));
    }
    return makersOfFrames.get(id)();
  }

  function key(summary, options) {
    const [fields, template] = parse(summary);
    let frames, rest;
    const load = () => (rest ??= parse(readPiece(2)));
    const error = {
      ...fields,
      timestamp: new Date(fields.timestamp),
      get frames() { return (frames ??= readFrames()); },
      set frames(value) { frames = value; },
      get causes() { return load().causes; },
      set causes(value) { load().causes = value; },
      get stack() { return load().stack; },
      set stack(value) { load().stack = value; },
      get metadata() { return load().metadata; },
      set metadata(value) { load().metadata = value; },
    };
    const verdict = plugin.key(error, {
      options: parse(options),
      template({ type, message } = error) {
        if (type === fields.type && message === fields.message) return template;
        const cause = load().templates.find((it) => it.type === type && it.message === message);
        return cause?.template ?? message ?? '';
      },
    });
    if (typeof verdict?.then === 'function') throw 'It returned a promise; key must be synchronous.';
    return write(verdict || null);
  }

  function adopt(exported) {
    plugin = exported.default;
    if (typeof plugin?.key !== 'function') throw 'It must export default { name, version, key(error) }.';
    for (const hook of ['shape', 'template', 'matcher', 'embedder'])
      if (plugin[hook]) throw 'Only an installed plugin can have the hook ' + hook + '.';
    const { name, version, description, options } = plugin;
    return write({ name, version, description, options });
  }

  function explain(thrown) {
    let message = thrown instanceof Error ? thrown.name + ': ' + thrown.message : thrown;
    try {
      if (typeof message === 'object') message = JSON.stringify(message);
    } catch {
      message = 'It threw what cannot be read.';
    }
    return (message + '').slice(0, 500) + '\\n' + ((thrown?.stack ?? '') + '').slice(0, 1000);
  }

  return { key, adopt, explain };
}`;
