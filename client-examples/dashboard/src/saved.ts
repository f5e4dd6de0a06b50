// Local storage throws where the browser blocks site data. Nothing then outlives the page.

export function readSaved(name: string): string | null {
  try {
    return localStorage.getItem(`sheaf.${name}`);
  } catch {
    return null;
  }
}

export function save(name: string, value: string | null): void {
  try {
    if (value === null) localStorage.removeItem(`sheaf.${name}`);
    else localStorage.setItem(`sheaf.${name}`, value);
  } catch {
    // See above.
  }
}
