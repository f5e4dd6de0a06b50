/** Turns a value such as SWITCHED_OFF into "Switched off". */
export function labelOf(value: string): string {
  return value.charAt(0).toUpperCase() + value.slice(1).toLowerCase().replaceAll('_', ' ');
}
