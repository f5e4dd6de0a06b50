import type { Exception, Frame } from '../event/error-event.js';
import type { TraceParser } from './trace-parser.js';

const FRAME_LINE = /^\s*at (\S.*)$/;
const POSITION = /:(\d{1,9}):(\d{1,9})$/;
const HEADER = /^(?:Uncaught )?([\w$.]+)(?: \[\w+\])?(?:: |$)/;
const NOT_THE_APPLICATION = /[\\/]node_modules[\\/]|^node:|^internal\//;

/** Node, Chrome, Edge and Deno: a header, then `at function (file:line:column)` lines. */
export const v8: TraceParser = {
  platform: 'javascript',
  parse(lines) {
    const frames = lines.map(readFrame);
    const start = frames.findIndex((frame) => frame !== undefined);
    if (!frames.some((frame) => frame?.line !== undefined)) return undefined;
    return {
      ...readHeader(lines.slice(0, start).join('\n').trim()),
      frames: frames.filter((frame) => frame !== undefined),
      causes: [],
    };
  },
};

function readHeader(header: string): Pick<Exception, 'type' | 'message'> {
  const match = HEADER.exec(header);
  return { type: match?.[1], message: header.slice(match?.[0].length) || undefined };
}

function readFrame(line: string): Frame | undefined {
  const call = FRAME_LINE.exec(line)?.[1]?.replace(/^async | \{$/g, '');
  if (call === undefined) return undefined;
  const open = call.endsWith(')') ? call.indexOf(' (') : -1;
  const name = open < 0 ? undefined : call.slice(0, open);
  const place = open < 0 ? call : call.slice(open + 2, -1);
  const position = POSITION.exec(place);
  if (!position) return name === undefined ? undefined : { function: name, inApp: false };
  const file = place.slice(0, position.index);
  return {
    function: name,
    file,
    line: Number(position[1]),
    column: Number(position[2]),
    inApp: !NOT_THE_APPLICATION.test(file),
  };
}
