// What runtimes and clients say, in English.

export const MISSING_VALUE =
  /\b(?:null|undefined|nil|None|NoneType|NilClass)\b|NullPointer|NullReference|^\S* ?Null check/;

/** A service that is down or does not answer. It is tried on a text without its quoted parts. */
export const UNREACHABLE = new RegExp(
  [
    /\bE(?:CONN(?:REFUSED|RESET|ABORTED)|TIMEDOUT|HOSTUNREACH|NETUNREACH|NOTFOUND|AI_AGAIN)\b/,
    /connection.{0,40}\b(?:refused|reset|closed|lost|terminated|failed)/,
    /(?:not|n't|failed to|unable to) (?:connect|reach)/,
    /timed out|Timeout(?:Error|Exception)|\btimeout (?:of|exceeded|expired|after|while|acquiring)/,
    /(?:read|connect|connection|request|gateway|i\/o) ?timeout|deadline exceeded/,
    /(?:service|server|host|network|upstream|database).{0,20}un(?:available|reachable)/,
    /bad gateway|socket hang up|no such host|UnknownHost|\b(?:status|code|HTTP)\D{0,12}50[234]\b/,
  ]
    .map(({ source }) => source)
    .join('|'),
  'i',
);

export const QUOTED = /(?<!\w)(['"`])[^'"`]*\1/g;

/** A host or a port, which says what could not be reached. */
export const ADDRESS = /:\d{2,5}\b|:\/\/|\bport\b|\w\.\w+\.\w/i;

/** A failed assertion, a signal, or an answer that blames the request and does not name it. */
export const BARE =
  /^\W*$|^(?:assert\w*|invariant|check|precondition) (?:failed|violat\w+)\W*$|^(?:segmentation fault|abort|bus error|illegal instruction|SIG[A-Z]{3,4}\b)|^[^/]*\b(?:status|code|HTTP|request)\D{0,12}4\d\d\b[^/]*$/i;

/** A function refuses its argument without naming it, so each caller may have a bug of its own. */
export const BAD_ARGUMENT =
  /^Expected\b|\bMust be an? |\b(?:value|argument|input|query) (?:is (?:empty|required|invalid)|does not exist)/;

/** A quoted word, or an identifier such as `users_email_key` or `orderTotal`. */
export const NAME =
  /(?<=['"`])[\w$.-]+(?=['"`])|(?<![@\w.])[A-Za-z]+(?:[_.][A-Za-z]\w+)+|\b[a-z]+[A-Z]\w+/g;
