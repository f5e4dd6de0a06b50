import type { Frame } from '../event/error-event.js';
import { exceptionOf, findHeading } from './heading.js';
import { readPlace } from './place.js';
import type { TraceParser } from './trace-parser.js';

const NATIVE = '[native code]';
/** Firefox says how an asynchronous caller was reached: `promise callback*load@…`. */
const ASYNC_REASON = /^[\w .]{1,60}\*/;
/** A message may hold `user@host:5432` too, but then spaces or a URL come before it. */
const NAME = /^(?:(?:global|module|eval) code|(?:get|set|bound|async) [\w$]+|(?!\/[^<])[^\s:\\]*)$/;
const ANONYMOUS = /^(?:[a-z][a-z+-]*:\/\/|blob:|\/)\S+:\d+:\d+$/;
const SCRIPT = /[/\\]|\.[cm]?[jt]sx?$|bundle$/;
/** As copied from the console of a browser's developer tools. */
const CONSOLE_FRAME = /^(?:\(anonymous\)|(\S+))\s@\s(\S+:\d+)$/;
const EVALUATED = / line (\d+) > \w/;

/** SpiderMonkey and JavaScriptCore: `function@file:line:column`, and often no heading. */
export const firefoxSafari: TraceParser = {
  platform: 'javascript',
  claims: (text) => readFrame(text)?.file !== undefined,
  parse(lines) {
    const texts = lines.map(({ text }) => text);
    const frames = texts.map((text) => readFrame(text));
    const start = frames.findIndex(Boolean);
    const above = texts
      .slice(0, start)
      .filter((text) => text !== 'Stack:')
      // The engines' shells put their own words first.
      .map((text) =>
        text.replace(/^(?:Uncaught (?:\(in promise\) )?|Exception: (?=\w+Error)|\S+:\d+:\d+ )/, ''),
      );
    return exceptionOf(
      findHeading(above),
      frames.filter((frame) => frame !== undefined),
    );
  },
};

function readFrame(text: string): Frame | undefined {
  if (text === NATIVE) return { file: NATIVE };
  if (text === 'eval code') return { function: text };
  if (ANONYMOUS.test(text) && !text.startsWith('/<')) return readPlace(text);
  const copied = CONSOLE_FRAME.exec(text);
  if (copied) return { function: copied[1], ...readPlace(copied[2] ?? '') };
  const at = text.indexOf('@');
  if (at < 0) return undefined;
  const written = text.slice(0, at).replace(ASYNC_REASON, '');
  if (!NAME.test(written)) return undefined;
  const name = written.replace(/^async /, '') || undefined;
  const where = text.slice(at + 1);
  if (where === NATIVE || where === '') return { function: name, file: where || undefined };
  const evaluated = EVALUATED.exec(where);
  if (evaluated) {
    return { function: name, file: where.slice(0, evaluated.index), line: Number(evaluated[1]) };
  }
  const place = readPlace(where);
  if (place.line === undefined) return undefined;
  // React Native's release builds print only `name@1:2345`.
  const isScript = place.column !== undefined || SCRIPT.test(where.slice(0, place.file?.length));
  return isScript || /^\d+:\d+$/.test(where) ? { function: name, ...place } : undefined;
}
