import { readSaved, save } from '../saved';

export function applySavedTheme(): void {
  const theme = readSaved('theme');
  if (theme) document.documentElement.dataset['theme'] = theme;
}

/** Switching back to the system's theme follows the system again. */
export function switchTheme(): void {
  const { dataset } = document.documentElement;
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (dataset['theme'] ?? system) === 'dark' ? 'light' : 'dark';
  if (next === system) delete dataset['theme'];
  else dataset['theme'] = next;
  save('theme', dataset['theme'] ?? null);
}
