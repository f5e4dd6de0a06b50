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

  function write(value, most = ${SANDBOX_LIMITS.outputLength}) {
    const json = stringify(value) ?? '{}';
    if (json.length <= most) return json;
    throw 'It gave more than ' + most + ' characters.';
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

  function argumentsOf(summary, options) {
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
    const context = {
      options: parse(options),
      template({ type, message } = error) {
        if (type === fields.type && message === fields.message) return template;
        const cause = load().templates.find((it) => it.type === type && it.message === message);
        return cause?.template ?? message ?? '';
      },
    };
    return [error, context];
  }

  function ask(hook, summary, options) {
    const [error, context] = argumentsOf(summary, options);
    const result = plugin[hook]?.(error, context);
    if (typeof result?.then === 'function')
      throw 'It returned a promise; ' + hook + ' must be synchronous.';
    return result || null;
  }

  const key = (summary, options) => write(ask('key', summary, options));

  // Only what changed goes back, so that a large error can be shaped, and the host checks little.
  function shape(summary, options) {
    let shaping = ask('shape', summary, options);
    const shaped = shaping?.error;
    if (shaped && typeof shaped === 'object') {
      const [original] = argumentsOf(summary, options);
      const changed = Object.entries(shaped).filter(
        ([name, value]) => stringify(value) !== stringify(original[name]),
      );
      const removed = Object.keys(original).filter(
        (name) => shaped[name] === undefined && original[name] !== undefined,
      );
      shaping = { ...shaping, error: Object.fromEntries(changed), removed };
    }
    return write(shaping, ${SANDBOX_LIMITS.shapingLength});
  }

  function adopt(exported) {
    plugin = exported.default;
    const hooks = ['shape', 'key'].filter((hook) => plugin?.[hook]);
    if (hooks.length === 0 || hooks.some((hook) => typeof plugin[hook] !== 'function'))
      throw 'It must export default { name, version, key(error) }, with shape(error) beside or in place of key.';
    for (const hook of ['template', 'matcher', 'embedder'])
      if (plugin[hook]) throw 'Only an installed plugin can have the hook ' + hook + '.';
    const { name, version, description, options } = plugin;
    return write({ name, version, description, options, hooks });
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

  return { shape, key, adopt, explain };
}`;
