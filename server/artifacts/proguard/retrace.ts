import type { Frame } from '../../engine/event/error-event.js';
import type { MappedClass, Method, Note } from './read-class.js';

export type Call = Pick<Frame, 'module' | 'function' | 'file' | 'line'>;

/** An exception as the obfuscated program reported it. */
export interface Thrown {
  type: string | undefined;
  calls: Call[];
}

export interface Retraced {
  type: string | undefined;
  /** For each call, those that it stands for, innermost first. Null where the mapping lacks its class. */
  calls: (Call[] | null)[];
}

export interface Classes {
  renamedTo(obfuscated: string): MappedClass | undefined;
  named(name: string): MappedClass | undefined;
}

const SOURCE_FILE = /\.(?:java|kt|scala|groovy)$/;

export function retrace({ type, calls }: Thrown, classes: Classes): Retraced {
  // An outline is code that R8 moved out of several methods. Its caller says which one this was.
  let lineInOutline: number | undefined;
  return {
    type: type && (classes.renamedTo(type)?.name ?? type),
    calls: calls.map((call, depth) => {
      const holder = classes.renamedTo(call.module ?? '');
      const outlined = lineInOutline;
      lineInOutline = undefined;
      if (!holder) return null;
      const methods = holder.methods.get(call.function ?? '') ?? [];
      const positions = noteOf(methodsAt(methods, call.line), 'outlineCallsite')?.positions;
      const line = positions?.[outlined ?? -1] ?? call.line;
      const inlined = methodsAt(methods, line);
      if (noteOf(methods, 'outline')) {
        lineInOutline = line;
        return [];
      }
      if (inlined.length === 0)
        return [{ ...call, module: holder.name, file: fileOf(holder.name) }];
      const isMadeUp = (method: Method) => !!noteOf([method], 'synthesized');
      return inlined
        .slice(depth === 0 ? countOfNullChecks(inlined, type) : 0)
        .filter((method) => method !== inlined.at(-1) || !isMadeUp(method))
        .map((method) => {
          const module = method.owner ?? holder.name;
          return {
            module,
            function: method.name,
            file: fileOf(module),
            line: lineIn(method, line),
          };
        });

      function fileOf(module: string): string {
        const stated = classes.named(module)?.notes.find(({ id }) => id === 'sourceFile')?.fileName;
        const kept = module === holder?.name && SOURCE_FILE.test(call.file ?? '') && call.file;
        return stated ?? (kept || `${module.replace(/^.*\./, '').replace(/(?<=.)\$.*/, '')}.java`);
      }
    }),
  };
}

/** The method that a line is in, after those that were inlined there. None if that is in doubt. */
function methodsAt(methods: Method[], line: number | undefined): Method[] {
  const holding = methods.filter(
    ({ range }) => range && line !== undefined && range[0] <= line && line <= range[1],
  );
  if (holding.length > 0) return holding.filter(({ range }) => isSame(range, holding[0]?.range));
  const unranged = methods.filter(({ range }) => !range);
  // Of those that share a range, the last holds the others.
  const outermost = methods.filter(({ range }, at) => !isSame(range, methods[at + 1]?.range));
  const [first, ...others] = unranged.length > 0 ? unranged : outermost;
  if (!first || others.some(({ owner, name }) => owner !== first.owner || name !== first.name))
    return [];
  return [first.range ? { ...first, originalLines: [0, 0] } : first];
}

function isSame(a: Method['range'], b: Method['range']): boolean {
  return !!a && !!b && a[0] === b[0] && a[1] === b[1];
}

function lineIn({ range, originalLines }: Method, line: number | undefined): number | undefined {
  if (!originalLines) return line;
  const [first, last] = originalLines;
  const isSpan = range && line !== undefined && last > first;
  return (isSpan ? Math.min(first + line - range[0], last) : first) || undefined;
}

/** Where a call on null was inlined, the exception comes from frames that were never entered. */
function countOfNullChecks(inlined: Method[], type = ''): number {
  const { conditions, actions = [] } = noteOf(inlined, 'rewriteFrame') ?? {};
  if (!conditions?.includes(`throws(L${type.replaceAll('.', '/')};)`)) return 0;
  return Number(/^removeInnerFrames\((\d+)\)$/.exec(actions[0] ?? '')?.[1] ?? 0);
}

function noteOf(methods: Method[], id: string): Note | undefined {
  return methods.flatMap(({ notes }) => notes).find((note) => note.id === id);
}
