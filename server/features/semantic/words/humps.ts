/** Where a word starts inside a name, as twice in `SocketTimeoutException` and once in `HTTPError`. */
const HUMP = /(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu;

export function withHumpsApart(text: string): string {
  return text.replace(HUMP, ' ');
}

/** The words inside a text's names. Folding its case would hide them. */
export function humpsOf(text: string): string {
  const names = text.match(/[\p{L}\p{N}]+/gu) ?? [];
  return names
    .map(withHumpsApart)
    .filter((name) => name.includes(' '))
    .join(' ');
}
