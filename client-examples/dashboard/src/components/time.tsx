import { createStore, useStore } from '../store';

const UNITS: [string, number][] = [
  ['y', 31_536_000_000],
  ['mo', 2_592_000_000],
  ['d', 86_400_000],
  ['h', 3_600_000],
  ['m', 60_000],
];

const clock = createStore(Date.now());
setInterval(() => clock.set(Date.now()), 20_000);

const inFull = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'medium' });

function ago(age: number): string {
  const [unit, length] = UNITS.find(([, each]) => Math.abs(age) >= each) ?? [];
  if (!length) return 'just now';
  const amount = `${Math.floor(Math.abs(age) / length)}${unit}`;
  return age > 0 ? `${amount} ago` : `in ${amount}`;
}

export function Time({ value, exact }: { value: string; exact?: boolean }) {
  const now = useStore(clock);
  const date = new Date(value);
  const full = inFull.format(date);
  return (
    <time dateTime={value} title={full}>
      {exact ? full : ago(now - date.getTime())}
    </time>
  );
}
