const SYMBOLIC_CODE = /\b(?:E[A-Z]{4,}|ERR_[A-Z\d_]+|SIG[A-Z]{3,})\b/g;
const NUMBERED_CODE = /\b(?:status|code|errno|http)[ :=]{1,2}(-?\d+)\b/gi;

/** The status and error codes in a template. Two errors that differ in them are two bugs. */
export function errorCodesIn(template: string): string[] {
  const numbered = [...template.matchAll(NUMBERED_CODE)].flatMap(([, code]) => code ?? []);
  return [...(template.match(SYMBOLIC_CODE) ?? []), ...numbered];
}
