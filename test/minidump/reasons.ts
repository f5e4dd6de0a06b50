// [system, exception, reason, address]. The benchmark also runs Breakpad on those marked as its wording.
export const BREAKPAD_REASONS = [
  [{}, { code: 11, flags: 1, address: 0x45 }, 'SIGSEGV /SEGV_MAPERR', '0x45'],
  [{}, { code: 11, flags: 0x80 }, 'SIGSEGV /0x00000080'],
  [{}, { code: 7, flags: 2 }, 'SIGBUS / BUS_ADRERR'],
  [{}, { code: 8, flags: 1 }, 'SIGFPE / FPE_INTDIV'],
  [{}, { code: 31, flags: 1 }, 'SIGSYS'],
  [{}, { code: 99, flags: 1 }, '0x00000063 / 0x00000001'],
  [{ os: 'android' }, { code: 6, flags: -6 }, 'SIGABRT'],
  [{ os: 'android' }, { code: -1 }, 'DUMP_REQUESTED'],
  [
    { os: 'windows', cpu: 'x86' },
    { code: 0xc0000005, parameters: [8, -16] },
    'EXCEPTION_ACCESS_VIOLATION_EXEC',
    '0xfffffff0',
  ],
  [
    { os: 'windows' },
    { code: 0xc0000006, parameters: [0, 64, 0xc000009c] },
    'EXCEPTION_IN_PAGE_ERROR_READ / STATUS_DEVICE_DATA_ERROR',
    '0x40',
  ],
  [{ os: 'windows' }, { code: 0xc0000409, parameters: [7] }, 'FAST_FAIL_FATAL_APP_EXIT'],
  [{ os: 'windows' }, { code: 0xc0000409 }, 'EXCEPTION_STACK_BUFFER_OVERRUN'],
  [{ os: 'windows' }, { code: 0xc0000094 }, 'EXCEPTION_INT_DIVIDE_BY_ZERO'],
  [{ os: 'windows' }, { code: 0xe06d7363 }, 'Unhandled C++ Exception'],
  [{ os: 'macos' }, { code: 1, flags: 13 }, 'EXC_BAD_ACCESS / EXC_I386_GPFLT'],
  [{ os: 'macos' }, { code: 2, flags: 1 }, 'EXC_BAD_INSTRUCTION / EXC_I386_INVOP'],
  [{ os: 'macos' }, { code: 5, flags: 0x10002 }, 'EXC_SOFTWARE / SIGABRT'],
  [{ os: 'ios', cpu: 'old arm64' }, { code: 6, flags: 1 }, 'EXC_BREAKPOINT / EXC_ARM_BREAKPOINT'],
];

/** Where Breakpad prints numbers. */
export const FURTHER_REASONS = [
  [{ os: 'windows' }, { code: 0xc000000d }, 'STATUS_INVALID_PARAMETER'],
  [{ os: 'macos' }, { code: 0, parameters: [10, 0x6000000, 0] }, 'EXC_CRASH / SIGABRT'],
  [{ os: 'macos' }, { code: 10, flags: 0xb100001 }, 'EXC_BAD_ACCESS / KERN_INVALID_ADDRESS'],
  [
    { os: 'macos' },
    { code: 11, parameters: [11, 3n << 61n, 0] },
    'EXC_RESOURCE / RESOURCE_TYPE_MEMORY',
  ],
  [{ os: 'macos' }, { code: 12, flags: 0x40000001 }, 'EXC_GUARD / GUARD_TYPE_FD'],
  [
    {},
    {
      code: 11,
      flags: 0x4c4c4442,
      text: 'signal SIGSEGV: address not mapped to object (fault address=0x18)',
    },
    'SIGSEGV /SEGV_MAPERR',
    '0x18',
  ],
];
