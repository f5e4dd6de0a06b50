export const HOUR_MS = 3_600_000;
export const HOURS_A_DAY = 24;
export const DAY_MS = HOURS_A_DAY * HOUR_MS;

/** Hours since 1970, as the tallies count them. */
export function hourOf(time: Date): number {
  return Math.floor(time.getTime() / HOUR_MS);
}

export const dayOf = (hour: number) => Math.floor(hour / HOURS_A_DAY);
