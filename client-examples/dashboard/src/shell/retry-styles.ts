const RETRY_MS = 3000;

/** A browser does not ask again for a stylesheet that failed to load. */
export function retryStyles(): void {
  const link = document.querySelector<HTMLLinkElement>('link[rel=stylesheet]');
  const hasStyles = getComputedStyle(document.documentElement).getPropertyValue('--accent') !== '';
  if (!link || hasStyles) return;
  // It is relative, and the page's address will change.
  const { href } = link;
  function load(failed: Element): void {
    const fresh = Object.assign(document.createElement('link'), { rel: 'stylesheet', href });
    fresh.addEventListener('error', () => setTimeout(() => load(fresh), RETRY_MS));
    failed.replaceWith(fresh);
  }
  load(link);
}
