import { SCRUBBED } from './mark.js';
import { replaceValues } from './replace-values.js';
import { USUAL_NAMES } from './secret-names.js';

// `webpack://@acme/ui` has no user, and `host:8080/@acme` has a port and no password.
const URL_USER =
  /:\/\/(?:[^\s/?#@:[]{1,200}|[^\s/?#@:[]{0,200}:(?!\d{1,5}[/?#])[^\s"'<>]{0,200}?)@(?![^\s/@]{0,200}@)/g;
// The value is not matched, because it may be a URL with parameters of its own.
const URL_PARAMETER = /(?:[?&#]|%3F|%26)([\w.[\]-]{1,100})(?:=|%3D)/gi;
const PARAMETER_VALUE = /(?:(?!%26)[^\s&#"'<>])*/iy;

/** Removes credentials from every URL in a text, and leaves the rest as it is. */
export function scrubUrls(text: string, names = USUAL_NAMES): string {
  const withoutUsers = text.includes('@') ? text.replace(URL_USER, `://${SCRUBBED}@`) : text;
  if (!text.includes('=') && !text.includes('%')) return withoutUsers;
  return replaceValues(withoutUsers, URL_PARAMETER, ([, name = ''], start) => {
    if (!names.hidesInQuery(name, '')) return undefined;
    PARAMETER_VALUE.lastIndex = start;
    const [value] = PARAMETER_VALUE.exec(withoutUsers) ?? [];
    if (!value || !names.hidesInQuery(name, value)) return undefined;
    // In a trace the line and column follow the URL directly.
    const position = /(?::\d{1,9}){1,2}\)?$/.exec(value.slice(-21))?.[0] ?? '';
    return { end: start + value.length, text: SCRUBBED + position };
  });
}
