import type { ErrorInput } from '../../../engine/event/error-input.js';
import { enforceLimit } from '../../../lib/limits.js';
import { fieldsIn, parseValue, type Fields } from '../loose.js';
import { translateSentry } from './translate.js';

/** What the URL and the headers of a browser's report say. */
export interface Reporter {
  release?: string;
  environment?: string;
  userAgent?: string;
}

/** A browser sends one report to a `report-uri`, and a list of them to a `report-to` endpoint. */
export function errorsInReports(text: string, reporter: Reporter): ErrorInput[] {
  const body = parseValue(text, 'The report');
  const reports = Array.isArray(body) ? body.map(fieldsIn) : [fieldsIn(body)];
  enforceLimit('batchSize', reports.length, 'The request has too many reports');
  const { release, environment, userAgent } = reporter;
  const request = userAgent && { headers: { 'User-Agent': userAgent } };
  return (
    reports
      // An endpoint also hears of deprecations and the like, which are no errors.
      .filter(({ type, body: details }) => !details || type === 'csp-violation')
      .map((report) => translateSentry({ ...eventOfReport(report), release, environment, request }))
  );
}

/** A report as a browser sent it, under the name that an event has for it. */
export function eventOfReport(report: Fields): Fields {
  return {
    platform: 'javascript',
    csp: report['csp-report'] ?? report.body ?? report.csp,
    expectct: report['expect-ct-report'],
    expectstaple: report['expect-staple-report'],
    hpkp: report['known-pins'] ? report : undefined,
  };
}
