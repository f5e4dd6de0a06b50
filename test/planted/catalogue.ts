import { digest } from './seeded.js';

export const LANGUAGES = ['javascript', 'python', 'java', 'go'] as const;
export type LanguageName = (typeof LANGUAGES)[number];

export const PARTS = ['tuning', 'held-out'] as const;
export type Part = (typeof PARTS)[number];

export interface Program {
  name: string;
  language: LanguageName;
  /** An application is in `programs/`. A library has only its workload there. */
  kind: 'application' | 'library';
  part: Part;
}

type Names = [string, string, string];

/** Of each three, the one whose name has the lowest SHA-256 is held out. */
function trio(language: LanguageName, kind: Program['kind'], names: Names): Program[] {
  const [lowest] = names.map((name) => digest(name)).sort();
  return names.map((name) => {
    const part = digest(name) === lowest ? 'held-out' : 'tuning';
    return { name, language, kind, part };
  });
}

export const PROGRAMS: Program[] = [
  ...trio('java', 'application', ['bank', 'hotel', 'warehouse']),
  ...trio('go', 'application', ['fleet', 'metering', 'deployer']),
  ...trio('javascript', 'application', ['shop', 'newsletter', 'helpdesk']),
  ...trio('python', 'application', ['clinic', 'payroll', 'weather']),
  ...trio('javascript', 'library', ['postcss', 'picomatch', 'json5']),
  ...trio('python', 'library', ['tomllib', 'pprint', 'ipaddress']),
];

/** These measure clusters, which are too rare to judge by a few programs. The tests do not run them. */
export const MORE_PROGRAMS: Program[] = [
  ...trio('python', 'library', ['fractions', 'statistics', 'optparse']),
  ...trio('python', 'library', ['textwrap', 'shlex', 'tarfile']),
  ...trio('javascript', 'library', ['commander', 'prom-client', 'qs']),
  ...trio('javascript', 'library', ['regexp-to-ast', 'source-map-js', 'dependency-graph']),
  { name: 'podcast', language: 'javascript', kind: 'application', part: 'held-out' },
  { name: 'brewery', language: 'python', kind: 'application', part: 'held-out' },
  { name: 'regatta', language: 'java', kind: 'application', part: 'held-out' },
  { name: 'lending', language: 'go', kind: 'application', part: 'held-out' },
];
