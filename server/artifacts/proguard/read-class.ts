import { z } from 'zod';
import { parseJson } from '../../engine/files/parse-json.js';

/** One line of a mapping: a method, or a stretch of one, and what became of it. */
export interface Method {
  /** Set where it was inlined or moved from another class. */
  owner: string | undefined;
  name: string;
  /** Its lines in the obfuscated method. */
  range: [first: number, last: number] | undefined;
  originalLines: [first: number, last: number] | undefined;
  notes: Note[];
}

export interface MappedClass {
  name: string;
  notes: Note[];
  /** By obfuscated name, in the file's order. */
  methods: Map<string, Method[]>;
}

/** R8 writes these as JSON in a comment, below the line that they are about. */
const note = z.object({
  id: z.string().transform((id) => id.replace('com.android.tools.r8.', '')),
  fileName: z.string().optional(),
  positions: z.record(z.string(), z.number()).optional(),
  conditions: z.array(z.string()).optional(),
  actions: z.array(z.string()).optional(),
});
export type Note = z.output<typeof note>;

/** `4:6:void shop.Cart.add(int):20:22 -> a`. A field has no brackets, and no stack names one. */
const METHOD = /^(?:(\d+):(\d+):)?\S+ ([^\s(]+)\([^)]*\)(?::(\d+)(?::(\d+))?)? -> (\S+)$/;

/** `text` is what follows the line that names the class. */
export function readClass(name: string, text: string): MappedClass {
  const mapped: MappedClass = { name, notes: [], methods: new Map() };
  let { notes } = mapped;
  for (const line of text.split(/[\r\n]+/).map((written) => written.trim())) {
    if (line.startsWith('#')) notes.push(...noteIn(line.slice(1).trim()));
    else if (line !== '') {
      notes = [];
      const [, first, last, qualified, from, to = from, obfuscated] = METHOD.exec(line) ?? [];
      if (!qualified || !obfuscated) continue;
      const dot = qualified.lastIndexOf('.');
      const methods = mapped.methods.get(obfuscated) ?? [];
      mapped.methods.set(obfuscated, methods);
      methods.push({
        owner: dot < 0 ? undefined : qualified.slice(0, dot),
        name: qualified.slice(dot + 1),
        range: first ? [Number(first), Number(last)] : undefined,
        originalLines: from ? [Number(from), Number(to)] : undefined,
        notes,
      });
    }
  }
  return mapped;
}

function noteIn(comment: string): Note[] {
  if (!comment.startsWith('{')) return [];
  try {
    // Older versions of R8 wrote single quotes.
    return [note.parse(parseJson(comment.replaceAll("'", '"'), 'A note'))];
  } catch {
    return [];
  }
}
