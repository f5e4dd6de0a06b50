// An e-mail rule keeps its recipients where a webhook has its URL.
const SCHEME = 'mailto:';

/** The addresses must have been checked, and so have no comma. */
export function mailtoOf(addresses: string[]): string {
  return SCHEME + addresses.join(',');
}

export function recipientsOf(url: string): string[] {
  return url.startsWith(SCHEME) ? url.slice(SCHEME.length).split(',').filter(Boolean) : [];
}
