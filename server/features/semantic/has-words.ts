export function withoutPlaceholders(text: string): string {
  return text.replace(/<[a-z]+>/g, ' ');
}

/** A message that is all values, such as a bare URL or JSON body, is masked down to no words. */
export function hasWords(text: string): boolean {
  return /[\p{L}\p{N}]/u.test(withoutPlaceholders(text));
}
