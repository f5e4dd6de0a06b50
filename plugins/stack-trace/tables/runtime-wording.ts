import { oneOf } from './machinery.js';

/** The type or the message of a stack overflow, in each runtime's words. */
export const STACK_OVERFLOW =
  /StackOverflow|RecursionError|SystemStackError|stack[- ]overflow|overflowed its stack|Maximum call stack size|too much recursion|Out of stack space|maximum recursion depth|stack level too deep|goroutine stack exceeds|Maximum function nesting level/i;

/** Errors whose message only repeats the type, in the user's language or the runtime version's words. */
export const SELF_EXPLAINING_TYPES = oneOf(`ZeroDivisionError
  (?:System\\.)?(?:NullReference|DivideByZero|IndexOutOfRange|AccessViolation|OutOfMemory)Exception
  SIG(?:SEGV|BUS|FPE|ILL) EXC_BAD_ACCESS.* EXCEPTION_ACCESS_VIOLATION.*`);

/** .NET translates these when it throws them itself; the method that was called says as much. */
export const TRANSLATED_TYPES =
  oneOf(`System\\.(?:InvalidOperation|Format|Overflow|InvalidCast)Exception
  System\\.(?:Argument(?:Null|OutOfRange)?|ObjectDisposed|UnauthorizedAccess)Exception
  System\\.IO\\.(?:File|Directory)NotFoundException System\\.Collections\\.Generic\\.KeyNotFoundException`);

/** What Python adds to the message of an exception group. */
export const MEMBER_COUNT = / \(\d+ sub-exceptions?\)$/;

/** The system's name for a signal, which says nothing of the crash. */
export const SIGNAL_DESCRIPTION =
  /^(?:Segmentation fault|Abort(?:ed| trap)|Bus error|Illegal instruction|Trace\/\w+ trap)[\d .:]*$/i;
