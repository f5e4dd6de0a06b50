/** What takes the place of a value, which ends at `end`. */
export interface Replacement {
  end: number;
  text: string;
}

/** Finds each lead, such as a name and its sign, and replaces what follows where `replace` says so. */
export function replaceValues(
  text: string,
  leads: RegExp,
  replace: (lead: RegExpExecArray, start: number) => Replacement | undefined,
): string {
  let result = '';
  let copied = 0;
  // `matchAll` would copy the pattern for each text.
  leads.lastIndex = 0;
  for (let lead; (lead = leads.exec(text));) {
    const start = lead.index + lead[0].length;
    const replacement = replace(lead, start);
    if (!replacement || replacement.end <= start) continue;
    result += text.slice(copied, start) + replacement.text;
    leads.lastIndex = copied = replacement.end;
  }
  return result + text.slice(copied);
}
