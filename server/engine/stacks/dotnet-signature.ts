import type { Frame } from '../event/error-event.js';
import { closingBracket, lastOutsideBrackets } from './parsers/dotnet-frame.js';

/** After the method's own parameters: a local function, or a lambda, which has no name. */
const INNER = /^\+([\p{L}_][\p{L}\d_]*)?/u;

/**
 * Sentry's .NET SDK names a frame by its whole signature, as in `Task<Order> Cart.Pay(int id)+(Item x) => { }`.
 * This gives the names that the runtime prints, which have no return type and no parameters.
 */
export function readDotnetSignature(frame: Frame): Pick<Frame, 'module' | 'function'> | undefined {
  const signature = frame.function ?? '';
  const open = parametersStart(signature);
  if (open < 0) return undefined;
  const written = signature.slice(0, open).trimEnd();
  const qualified = written.slice(lastOutsideBrackets(written, ' ') + 1);
  const dot = lastOutsideBrackets(qualified, '.');
  const owner = frame.module ?? (dot > 0 ? qualified.slice(0, dot) : undefined);
  const name = withoutTypeArguments(qualified.slice(dot + 1));
  const module = owner && withoutTypeArguments(owner);
  const isConstructor = qualified[dot - 1] === '.' || module?.split(/[.+]/).at(-1) === name;
  const isStatic = written.startsWith('static ') || name === 'cctor';
  const method = isConstructor ? (isStatic ? '.cctor' : '.ctor') : name;
  const [inner, local] = INNER.exec(signature.slice(closingBracket(signature, open) + 1)) ?? [];
  if (!inner) return { module, function: method };
  return { module, function: local ? `<${method}>g__${local}|0` : `<${method}>b__0` };
}

/** A tuple that is returned has brackets too, but no name before them. */
function parametersStart(signature: string): number {
  for (let at = 0, depth = 0; at < signature.length; at += 1) {
    const character = signature.charAt(at);
    if (character === '(' && depth === 0 && at > 0 && !/^async $/.test(signature.slice(0, at)))
      return at;
    if ('<[('.includes(character)) depth += 1;
    else if ('>])'.includes(character)) depth -= 1;
  }
  return -1;
}

/** A generated name, such as `<Main>$`, starts with its bracket. */
function withoutTypeArguments(name: string): string {
  const bare = name.replace(/(?<=[\p{L}\d_])<[^<>]*>/gu, '');
  return bare === name ? name : withoutTypeArguments(bare);
}
