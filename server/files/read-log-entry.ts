import type { ErrorInput } from '../event/error-input.js';
import { readLevel, type Level } from '../event/level.js';
import { readTimestamp } from '../event/timestamp.js';
import { readLogPrefix } from '../stacks/log-prefix.js';

/** As logcat, glog, Serilog and ASP.NET Core shorten them. */
const SHORT_LEVELS: [RegExp, Level][] = [
  [/^(?:V|D|VRB|DBG|trce|dbug)$/, 'debug'],
  [/^(?:I|INF)$/, 'info'],
  [/^(?:W|WRN)$/, 'warning'],
  [/^(?:E|fail)$/, 'error'],
  [/^(?:F|FTL)$/, 'fatal'],
];
const SYSLOG_DAY = /^([A-Z][a-z]{2}) +(\d\d?) (?=\d\d:)/;
const LOGCAT_DAY = /^\d\d-\d\d /;
const DAY_MS = 86_400_000;

/** Makes an error of a log entry, with the time and level of its prefix kept out of the message. */
export function readLogEntry(entry: string, now: Date): ErrorInput {
  const text = entry.trimEnd();
  const [first = '', second = ''] = text.split('\n', 2);
  const { length, time, level = readLogPrefix(second).level } = readLogPrefix(first);
  const circumstances = {
    timestamp: time && readTime(time, now),
    level: level && (readLevel(level) ?? SHORT_LEVELS.find(([short]) => short.test(level))?.[1]),
  };
  const body = text.slice(length).trim();
  // Even one line may be a trace: PHP's fatal errors are, and rsyslog folds the others into one.
  const isTrace = text.length > first.length || /#012|\.php(?: on line |:)\d+$/.test(body);
  return isTrace ? { ...circumstances, stack: text } : { ...circumstances, message: body };
}

/** syslog and logcat leave out the year: it is the latest that does not put the entry in the future. */
function readTime(written: string, now: Date): Date | undefined {
  const inYear = (year: number) =>
    readTimestamp(
      written
        .replace(SYSLOG_DAY, `$1 $2 ${year} `)
        .replace(LOGCAT_DAY, `${year}-$&`)
        .replace(/^(\d{4})\.(\d\d)\./, '$1-$2-'),
    );
  const time = inYear(now.getUTCFullYear());
  return time && time.getTime() > now.getTime() + DAY_MS ? inYear(now.getUTCFullYear() - 1) : time;
}
