import type { JSModuleLoadResult } from 'quickjs-emscripten-core';
import { escapeRegex } from '../../../engine/patterns/escape-regex.js';

const INTERFACE = 'sheaf/plugin';
const SCHEMA_EXAMPLE = "{ type: 'object', properties: { tag: { type: 'string' } } }";

/** The one module that a sandbox has. */
export function loadModule(specifier: string): JSModuleLoadResult {
  return specifier === INTERFACE
    ? 'export const definePlugin = (plugin) => plugin;'
    : { error: new Error(`could not load module '${specifier}'`) };
}

/** If the failure is an import's, gives advice, and a pattern that finds the import in the source. */
export function explainImport(failure: string): { advice: string; place: RegExp } | undefined {
  const [, specifier] = /could not load module '(.*)'/.exec(failure) ?? [];
  if (specifier !== undefined)
    return {
      advice: `A registered plugin cannot import ${specifier}; bundle ${specifier} into it.`,
      place: new RegExp(`${escapeRegex(specifier)}['"]`),
    };
  const [, name] = /Could not find export '(.*)' in module 'sheaf\/plugin'/.exec(failure) ?? [];
  if (name === undefined) return undefined;
  const hint = name === 'z' ? ` Give the options as a JSON Schema: ${SCHEMA_EXAMPLE}` : '';
  return {
    advice: `A registered plugin can import only definePlugin from ${INTERFACE}, not ${name}.${hint}`,
    place: /sheaf\/plugin['"]/,
  };
}
