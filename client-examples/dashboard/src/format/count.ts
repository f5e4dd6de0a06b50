const exact = new Intl.NumberFormat('en');
const compact = new Intl.NumberFormat('en', { notation: 'compact', maximumFractionDigits: 1 });

export function formatCount(count: number): string {
  return (count < 100_000 ? exact : compact).format(count);
}

/** Such as "1 group" and "3 groups". */
export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** Only all is 100%, and only none is 0%. */
export function formatShare(share: number): string {
  if (share > 0 && share < 0.01) return '<1%';
  return `${Math.min(Math.round(share * 100), share < 1 ? 99 : 100)}%`;
}
