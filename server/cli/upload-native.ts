import { packEach } from './upload-files.js';
import type { UploadKind } from './upload-kinds.js';

const BREAKPAD_START = /^\s*MODULE \S+ \S+ [\da-f]{32,}/i;
const ELF_MAGIC = '\u007FELF';
/** `e_type` of an object file, which has no addresses yet, and of a core dump. */
const NOT_LOADED = [1, 4];

/** Breakpad .sym files and ELF files say themselves which build they are for. */
export const nativeFiles: UploadKind = {
  name: 'native',
  recognises: ({ start }) => isLoadableElf(start) || isBreakpad(start),
  pack: packEach,
};

function isLoadableElf(start: Buffer): boolean {
  return start.toString('latin1', 0, 4) === ELF_MAGIC && !NOT_LOADED.includes(start[16] ?? 0);
}

/** PowerShell saves what `dump_syms` prints as UTF-16, after a byte-order mark. */
function isBreakpad(start: Buffer): boolean {
  return BREAKPAD_START.test(start.toString('latin1').replace(/[^ -~\n]/g, ''));
}
