import { fieldsIn, listIn, type Fields } from '../loose.js';

/** Exceptions, threads and breadcrumbs come as a list, as `{ values }`, or from old clients as one alone. */
export function valuesIn(written: unknown): Fields[] {
  if (Array.isArray(written)) return written.map(fieldsIn);
  const fields = fieldsIn(written);
  if ('values' in fields) return listIn(fields.values).map(fieldsIn);
  return Object.keys(fields).length > 0 ? [fields] : [];
}

/** Tags and headers come as an object or as a list of pairs. */
export function pairsIn(written: unknown): Fields {
  if (!Array.isArray(written)) return fieldsIn(written);
  return Object.fromEntries(
    written
      .map(listIn)
      .flatMap(([name, value]) => (typeof name === 'string' ? [[name, value]] : [])),
  );
}
