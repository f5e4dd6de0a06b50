import type { Frame } from '../event/error-event.js';

/** `a.b`, `o.aB`, `K2.c` or `com.shop.a$b`. People start a class's name with a capital, and go on. */
const MADE_UP_CLASS = /(?:^|\.)(?:[a-z][a-zA-Z\d]{0,2}|[A-Z]\d?)(?:\$[^.]*)?$/;
/** Clojure and scripts have such names of their own. */
const OTHER_LANGUAGE = /\.(?:clj[cs]?|groovy|rb|py)$/;

/** Whether R8 or ProGuard seems to have named the class of this JVM frame. */
export function isOfRenamedClass({ module = '', file = '' }: Frame): boolean {
  return MADE_UP_CLASS.test(module) && !OTHER_LANGUAGE.test(file);
}
