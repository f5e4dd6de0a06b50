/** `a.b`, `o.aB`, `K2.c` or `com.shop.a$b`. People start a class's name with a capital, and go on. */
const MADE_UP_CLASS = /(?:^|\.)(?:[a-z][a-zA-Z\d]{0,2}|[A-Z]\d?)(?:\$[^.]*)?$/;

/** Whether R8 or ProGuard seems to have named this JVM class. */
export function isRenamedClass(name: string | undefined): boolean {
  return name !== undefined && MADE_UP_CLASS.test(name);
}
