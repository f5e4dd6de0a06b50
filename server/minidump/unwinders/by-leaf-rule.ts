import type { Process } from '../process.js';
import { isInterrupted, type StackFrame, type Unwound } from './unwinder.js';

/** On 64-bit Windows, a function without unwinding data leaves the stack pointer as the call left it. */
export function byWindowsLeafRule(
  frame: StackFrame,
  process: Process,
): Promise<Unwound> | undefined {
  const applies = process.system.os === 'windows' && process.cpu.name === 'amd64';
  return applies ? returnAtOnce(frame, process) : undefined;
}

/** So does a call through a bad pointer, where no instruction ran at all. */
export function byFailedCall(frame: StackFrame, process: Process): Promise<Unwound> | undefined {
  return frame.module || process.cpu.calls?.link ? undefined : returnAtOnce(frame, process);
}

async function returnAtOnce(frame: StackFrame, process: Process): Promise<Unwound> {
  const pc = isInterrupted(frame) ? process.read(frame.sp) : undefined;
  if (pc === undefined || !(await process.couldReturnTo(pc))) return undefined;
  return { trust: 'cfi', pc, sp: frame.sp + process.word, registers: frame.registers };
}
