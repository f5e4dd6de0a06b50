// Built crashes with their true stacks. The benchmark also runs Breakpad on them.
import { APP, APP_ID, LIBC, MODULES, STACK } from './build-dump.js';

const FUNCTIONS = `MODULE Linux any ${APP_ID} app
FUNC 1000 100 0 parse
FUNC 2000 100 8 load
FUNC 3000 100 0 main
FUNC 4000 100 0 on_signal
`;
export const symbolsWith = (...lines) => FUNCTIONS + lines.map((line) => `${line}\n`).join('');

const [PARSE, LOAD, MAIN, HANDLER] = [0x1010, 0x2020, 0x3030, 0x4040].map((offset) => APP + offset);
const TRAMPOLINE = LIBC + 0x500;
const signed = (address) => BigInt(address) | (0x2d5an << 48n);
const ENDS_IN_MAIN = 'STACK CFI INIT 3000 100 .cfa: 0 .ra: .undef';
const CHAIN_64 = { 16: STACK + 64, 24: LOAD, 64: STACK + 96, 72: MAIN };
const BY_CHAIN = ['context parse', 'frame_pointer load', 'frame_pointer main'];
const BY_RULES = ['context parse', 'cfi load', 'cfi main'];
const THROUGH_SIGNAL = [
  'context on_signal',
  'frame_pointer <signal handler called>',
  'signal parse',
  'frame_pointer main',
];

/** The interrupted instruction is the first of `parse`: stepping back from it would leave the function. */
const AMD64_SIGNAL = {
  8: TRAMPOLINE,
  16: 7,
  136: STACK + 400,
  176: STACK + 384,
  184: APP + 0x1000,
  200: 0x2b00000033,
  400: STACK + 432,
  408: MAIN,
};
const x86Signal = (at) => ({
  4: TRAMPOLINE,
  8: 11,
  [at + 24]: STACK + 400,
  [at + 28]: STACK + 384,
  [at + 56]: PARSE,
  [at + 60]: 0x23,
  [at + 68]: STACK + 384,
  404: MAIN,
});

const windows = (stack, fp, ...lines) => ({
  dump: { os: 'windows', cpu: 'x86', registers: { pc: PARSE, fp }, stack },
  symbols: symbolsWith(...lines, ENDS_IN_MAIN),
  frames: BY_RULES,
});

export const SCENARIOS = {
  'x86-64 frame pointers': {
    dump: { registers: { pc: PARSE, fp: STACK + 16 }, stack: { 0: HANDLER, ...CHAIN_64 } },
    frames: BY_CHAIN,
  },
  ...Object.fromEntries(
    [
      ['the stack', STACK + 200, undefined],
      ['a mapping of data', 0x900010, '900000-901000 rw-p 00000000 00:00 0\n'],
      ['no mapping', 0x800010, '900000-901000 rw-p 00000000 00:00 0\n'],
    ].map(([place, address, maps]) => [
      `an rbp whose record would return into ${place}`,
      {
        dump: {
          registers: { pc: PARSE, fp: STACK + 16 },
          stack: { 0: MAIN, 16: STACK + 64, 24: address },
          maps,
        },
        frames: ['context parse', 'scan main'],
        misleadsBreakpad: true,
      },
    ]),
  ),
  ...Object.fromEntries(
    [undefined, '900000-901000 rwxp 00000000 00:00 0\n'].map((maps) => [
      `frame pointers through generated code, ${maps ? 'with' : 'without'} maps`,
      {
        dump: {
          registers: { pc: PARSE, fp: STACK + 16 },
          stack: { ...CHAIN_64, 24: 0x900010 },
          maps,
        },
        frames: BY_CHAIN.with(1, 'frame_pointer 0x900010'),
      },
    ]),
  ),
  'x86 frame pointers': {
    dump: {
      cpu: 'x86',
      registers: { pc: PARSE, fp: STACK + 16 },
      stack: { 16: STACK + 64, 20: LOAD, 64: STACK + 96, 68: MAIN, 100: 1, 120: HANDLER },
    },
    frames: BY_CHAIN,
  },
  'rules that change within a function and restore a register': {
    dump: {
      registers: { pc: PARSE, fp: 5 },
      stack: { 0: HANDLER, 16: STACK + 64, 24: LOAD, 72: MAIN },
    },
    symbols: symbolsWith(
      'STACK CFI INIT 1000 100 .cfa: $rsp 8 + .ra: .cfa -8 + ^',
      'STACK CFI 1010 .cfa: $rsp 32 + $rbp: .cfa -16 + ^',
      'STACK CFI 1011 .cfa: $rsp 8 +',
      'STACK CFI INIT 2000 100 .cfa: $rbp 16 + .ra: .cfa -8 + ^',
      ENDS_IN_MAIN,
    ),
    frames: BY_RULES,
  },
  'a call that is the last instruction of its function': {
    dump: { registers: { pc: PARSE, fp: STACK + 16 }, stack: { ...CHAIN_64, 24: APP + 0x2100 } },
    symbols: symbolsWith('FUNC 2100 100 0 next'),
    frames: BY_CHAIN,
  },
  'a scan past data, function pointers and gaps between functions': {
    dump: {
      registers: { pc: PARSE },
      stack: { 0: LIBC + 0x9000, 8: APP + 0x4000, 16: APP + 0x8000, 24: STACK, 32: LOAD, 48: MAIN },
      maps: '709000-70a000 rw-p 00009000 08:01 12 /lib/libc.so.6\n',
    },
    frames: ['context parse', 'scan load', 'scan main'],
  },
  'a stack pointer that has overflowed out of the saved stack': {
    dump: { registers: { pc: PARSE, sp: STACK - 64 }, stack: { 8: MAIN } },
    frames: ['context parse', 'scan main'],
  },
  'a call through a null pointer': {
    dump: { registers: { pc: 0 }, stack: { 0: MAIN } },
    frames: ['context 0x0', 'cfi main'],
  },
  'a leaf function on 64-bit Windows, whose rbp is no frame pointer': {
    dump: {
      os: 'windows',
      registers: { pc: PARSE, fp: STACK + 16 },
      stack: { 0: LOAD, 16: STACK + 64, 24: HANDLER, 40: MAIN },
    },
    symbols: symbolsWith('STACK CFI INIT 2000 100 .cfa: $rsp 40 + .ra: .cfa 8 - ^', ENDS_IN_MAIN),
    frames: BY_RULES,
  },
  'a function on 64-bit Windows that has pushed one word': {
    dump: { os: 'windows', registers: { pc: PARSE }, stack: { 8: MAIN } },
    frames: ['context parse', 'cfi main'],
  },
  'STACK WIN programs': windows(
    { 0: HANDLER, 16: STACK + 64, 20: LOAD, 24: HANDLER, 68: MAIN },
    STACK + 16,
    'STACK WIN 4 1000 100 0 0 0 0 0 0 1 $eip 0 = $esp 0 =',
    'STACK WIN 4 1008 10 0 0 0 0 0 0 1 $T0 $ebp = $eip $T0 4 + ^ = $ebp $T0 ^ = $esp $T0 8 + =',
    'STACK WIN 4 2000 100 0 0 0 0 0 0 1 $T1 .raSearch = $T0 $T1 4 - 8 @ = $eip $T1 ^ =$esp $T1 4 + =',
  ),
  "STACK WIN sizes, with the callee's arguments and an aligned stack": windows(
    { 0: HANDLER, 12: LOAD, 32: HANDLER, 44: MAIN },
    0,
    'STACK WIN 0 1000 100 0 0 10 4 8 0 0 0',
    'STACK WIN 0 2000 100 0 0 0 0 8 0 0 0',
  ),
  'STACK WIN of a function that borrows ebp': windows(
    { 0: STACK + 64, 16: LOAD, 20: HANDLER, 68: MAIN },
    9,
    'STACK WIN 0 1000 100 0 0 0 8 8 0 0 1',
    'STACK WIN 4 2000 100 0 0 0 0 0 0 1 $eip $ebp 4 + ^ = $esp $ebp 8 + =',
  ),
  ...Object.fromEntries(
    [
      ['arm64', 'android'],
      ['old arm64', 'ios'],
      ['arm64', 'windows'],
    ].map(([cpu, os]) => [
      `a leaf function with signed return addresses on ${os} ${cpu}`,
      {
        dump: {
          os,
          cpu,
          registers: { pc: PARSE, lr: signed(LOAD), fp: STACK + 64 },
          stack: { 64: STACK + 96, 72: signed(MAIN) },
        },
        frames: BY_CHAIN,
      },
    ]),
  ),
  'an arm64 link register that the first record repeats': {
    dump: {
      os: 'macos',
      cpu: 'arm64',
      registers: { pc: PARSE, lr: LOAD, fp: STACK + 16 },
      stack: CHAIN_64,
    },
    frames: ['context parse', 'frame_pointer load', 'frame_pointer load', 'frame_pointer main'],
  },
  'arm64 rules, from a leaf function on': {
    dump: { cpu: 'arm64', registers: { pc: PARSE, lr: signed(LOAD) }, stack: { 8: signed(MAIN) } },
    symbols: symbolsWith(
      'STACK CFI INIT 1000 100 .cfa: sp 0 + .ra: x30',
      'STACK CFI INIT 2000 100 .cfa: sp 48 + .ra: .cfa -40 + ^ x29: .cfa -48 + ^',
      ENDS_IN_MAIN,
    ),
    frames: BY_RULES,
  },
  'arm64 rules that cannot be used, after a leaf function without any': {
    dump: {
      cpu: 'arm64',
      registers: { pc: LIBC + 16, lr: LOAD, fp: STACK + 64 },
      stack: { 8: HANDLER, 64: STACK + 96, 72: MAIN },
    },
    symbols: symbolsWith('STACK CFI INIT 2000 100 .cfa: sp 32 + .ra: .cfa -24 + ^'),
    frames: ['context libc.so.6+10', 'frame_pointer load', 'frame_pointer main'],
    misleadsBreakpad: true,
  },
  '32-bit ARM rules': {
    dump: {
      os: 'android',
      cpu: 'arm',
      registers: { pc: PARSE, lr: LOAD + 1 },
      stack: { 12: MAIN + 1 },
    },
    symbols: symbolsWith(
      'STACK CFI INIT 1000 100 .cfa: sp 0 + .ra: lr',
      'STACK CFI INIT 2000 100 .cfa: sp 16 + .ra: .cfa -4 + ^',
      ENDS_IN_MAIN,
    ),
    frames: BY_RULES,
  },
  'MIPS, which is not walked': {
    dump: { cpu: 'mips', registers: { pc: PARSE }, stack: { 0: MAIN } },
    frames: ['context parse'],
  },
  'big-endian PowerPC, which is not walked': {
    dump: { os: 'macos', cpu: 'ppc', isBigEndian: true, registers: { pc: PARSE } },
    frames: ['context parse'],
  },
  'an x86-64 signal handler': {
    dump: { registers: { pc: HANDLER, fp: STACK }, stack: AMD64_SIGNAL },
    frames: THROUGH_SIGNAL,
    misleadsBreakpad: true,
  },
  'an x86-64 signal trampoline that is found by scanning': {
    dump: { registers: { pc: HANDLER }, stack: AMD64_SIGNAL },
    frames: THROUGH_SIGNAL.with(1, 'scan <signal handler called>'),
  },
  'an x86 signal handler': {
    dump: { cpu: 'x86', registers: { pc: HANDLER, fp: STACK }, stack: x86Signal(12) },
    frames: THROUGH_SIGNAL,
    misleadsBreakpad: true,
  },
  'an x86 signal handler with SA_SIGINFO': {
    dump: {
      cpu: 'x86',
      registers: { pc: HANDLER, fp: STACK },
      stack: { ...x86Signal(168), 16: STACK + 148 },
    },
    frames: THROUGH_SIGNAL,
    misleadsBreakpad: true,
  },
  'an arm64 signal handler with locals above its record': {
    dump: {
      cpu: 'arm64',
      registers: { pc: HANDLER, lr: TRAMPOLINE, fp: STACK },
      stackSize: 5120,
      // The signal frame starts at 64, and the kernel's record at 4752.
      stack: {
        0: STACK + 4752,
        8: TRAMPOLINE,
        616: MAIN,
        624: STACK + 4800,
        632: PARSE,
        656: 0x21046508001,
        4760: MAIN,
      },
    },
    frames: THROUGH_SIGNAL,
    misleadsBreakpad: true,
  },
  "LLDB's short context, short module and stack in the 64-bit list": {
    dump: {
      contextSize: 720,
      stackIn: 'memory64',
      modules: MODULES.map((module) => ({ ...module, size: 0x600 })),
      maps: '400000-401000 r--p 00000000 08:01 11 /opt/shop/app\n401000-405000 r-xp 00001000 08:01 11 /opt/shop/app\n',
      registers: { pc: PARSE, fp: STACK + 16 },
      stack: CHAIN_64,
    },
    frames: BY_CHAIN,
    misleadsBreakpad: true,
  },
};
