/** A message that is all values, such as a bare URL or JSON body, is masked down to no words. */
export function hasWords(text: string): boolean {
  return /[\p{L}\p{N}]/u.test(text.replace(/<[a-z]+>/g, ''));
}
