// Writes minidumps for tests. It has its own offsets, so that a wrong one in the reader shows.
const PLATFORMS = { windows: 2, macos: 0x8101, ios: 0x8102, linux: 0x8201, android: 0x8203 };

const ARM64 = { fp: 240, lr: 248, sp: 256, pc: 264 };
const CPUS = {
  x86: { id: 0, word: 4, size: 716, flags: 0x1003f, at: { fp: 180, pc: 184, sp: 196 } },
  amd64: {
    id: 9,
    word: 8,
    size: 1232,
    flags: 0x10001f,
    flagsAt: 48,
    at: { sp: 152, fp: 160, pc: 248 },
  },
  arm64: { id: 12, word: 8, size: 912, flags: 0x400007, at: ARM64 },
  'old arm64': { id: 0x8003, word: 8, size: 796, flags: 0x80000006, at: ARM64 },
  arm: { id: 5, word: 4, size: 368, flags: 0x40000006, at: { fp: 32, sp: 56, lr: 60, pc: 64 } },
  mips: { id: 1, word: 8, size: 600, flags: 0x40006, at: { sp: 240, pc: 312 } },
  ppc: { id: 3, word: 4, size: 1004, flags: 0x20000001, at: { pc: 4, sp: 16 } },
};

export const [APP, LIBC, STACK] = [0x400000, 0x700000, 0x10000000];
export const APP_ID = '0403020106050807090A0B0C0D0E0F100';
export const MODULES = [
  { path: '/opt/shop/app', base: APP, buildId: '0102030405060708090a0b0c0d0e0f1011121314' },
  { path: '/lib/libc.so.6', base: LIBC, buildId: 'cc'.repeat(20) },
];

/** `fields` are [position, size, value]. */
export function record(size, fields, isBigEndian = false) {
  const bytes = Buffer.alloc(size);
  for (const [at, width, value] of fields) {
    const field = Buffer.alloc(8);
    field.writeBigUInt64LE(BigInt.asUintN(64, BigInt(value)));
    bytes.set(isBigEndian ? field.subarray(0, width).toReversed() : field.subarray(0, width), at);
  }
  return bytes;
}

class Writer {
  parts = [Buffer.alloc(32)];
  size = 32;
  directory = [];

  constructor({ isBigEndian, isPadded }) {
    this.isBigEndian = isBigEndian;
    this.isPadded = isPadded;
  }

  record = (size, ...fields) => record(size, fields, this.isBigEndian);

  add(bytes) {
    this.parts.push(bytes);
    return (this.size += bytes.length) - bytes.length;
  }

  /** The two fields that point to `bytes`. */
  locate = (at, bytes) => [
    [at, 4, bytes.length],
    [at + 4, 4, this.add(bytes)],
  ];

  text(value, encoding = 'utf16le') {
    const bytes = Buffer.from(`${value}\0`, encoding);
    if (this.isBigEndian && encoding === 'utf16le') bytes.swap16();
    return this.add(
      Buffer.concat([this.record(4, [0, 4, Buffer.byteLength(value, encoding)]), bytes]),
    );
  }

  list = (entries) =>
    Buffer.concat([this.record(this.isPadded ? 8 : 4, [0, 4, entries.length]), ...entries]);

  stream(type, bytes) {
    this.directory.push(this.record(12, [0, 4, type], ...this.locate(4, bytes)));
  }

  finish() {
    const at = this.add(Buffer.concat(this.directory));
    const header = [
      [0, 4, 0x504d444d],
      [4, 4, 0xa793],
      [8, 4, this.directory.length],
      [12, 4, at],
    ];
    this.parts[0] = this.record(32, ...header, [20, 4, 1_700_000_000]);
    return Buffer.concat(this.parts);
  }
}

/** `stack` has the words that are not zero, by their distance in bytes from STACK. */
export function buildDump(options = {}) {
  const {
    os = 'linux',
    cpu: cpuName = 'amd64',
    modules = MODULES,
    stack = {},
    stackSize = 512,
  } = options;
  const {
    threads = [{ id: 7, registers: options.registers }],
    exceptions = [{ code: 11, flags: 1 }],
  } = options;
  const cpu = CPUS[cpuName];
  const out = new Writer(options);
  const context = (registers) =>
    out.record(
      options.contextSize ?? cpu.size,
      [cpu.flagsAt ?? 0, 4, cpu.flags],
      ...Object.entries({ sp: STACK, ...registers }).map(([name, value]) => [
        cpu.at[name],
        cpu.word,
        value,
      ]),
    );

  out.stream(
    7,
    out.record(
      56,
      [0, 2, cpu.id],
      [6, 1, 1],
      [8, 4, options.majorVersion ?? 6],
      [20, 4, PLATFORMS[os]],
      [24, 4, out.text('test')],
    ),
  );
  const words = Object.entries(stack).map(([at, value]) => [Number(at), cpu.word, value]);
  const stackAt = out.add(record(stackSize, words, options.isBigEndian));
  const descriptor = (at) => [
    [at, 8, STACK],
    [at + 8, 4, stackSize],
    [at + 12, 4, stackAt],
  ];
  const inThread = options.stackIn ? [] : descriptor(24);
  out.stream(
    3,
    out.list(
      threads.map(({ id, registers }) =>
        out.record(48, [0, 4, id], ...inThread, ...out.locate(40, context(registers))),
      ),
    ),
  );
  out.stream(5, out.list(options.stackIn === 'memory64' ? [] : [out.record(16, ...descriptor(0))]));
  if (options.stackIn === 'memory64') {
    // A region of 16 bytes comes first, so that the stack's position has to be added up.
    out.stream(
      9,
      out.record(
        48,
        [0, 8, 2],
        [8, 8, stackAt - 16],
        [16, 8, 0x5000],
        [24, 8, 16],
        [32, 8, STACK],
        [40, 8, stackSize],
      ),
    );
  }
  out.stream(4, out.list(modules.map((module) => moduleEntry(out, module))));
  for (const {
    thread = 7,
    code,
    flags = 0,
    address = 0,
    parameters = [],
    text = '',
    registers,
  } of exceptions) {
    const fields = [
      [0, 4, thread],
      [8, 4, code],
      [12, 4, flags],
      [24, 8, address],
      [32, 4, parameters.length],
    ];
    const saved = context(registers ?? threads.find(({ id }) => id === thread)?.registers);
    const bytes = out.record(
      168,
      ...fields,
      ...parameters.map((value, index) => [40 + 8 * index, 8, value]),
      ...out.locate(160, saved),
    );
    bytes.write(text, 40);
    out.stream(6, bytes);
  }
  const named = threads.filter(({ name }) => name);
  if (named.length > 0)
    out.stream(
      24,
      out.list(named.map(({ id, name }) => out.record(12, [0, 4, id], [4, 8, out.text(name)]))),
    );
  if (options.maps) out.stream(0x47670009, Buffer.from(options.maps));
  if (options.annotations) out.stream(0x43500001, crashpadInformation(out, options.annotations));
  return out.finish();
}

function moduleEntry(out, { path, base, size = 0x10000, buildId, pdb }) {
  const codeView = pdb
    ? [
        Buffer.from('RSDS'),
        Buffer.from(buildId, 'hex').subarray(0, 16),
        out.record(4, [0, 4, 26]),
        Buffer.from(`${pdb}\0`),
      ]
    : [out.record(4, [0, 4, 0x4270454c]), Buffer.from(buildId, 'hex')];
  const fields = [
    [0, 8, base],
    [8, 4, size],
    [16, 4, 0x5ab38077],
    [20, 4, out.text(path)],
  ];
  return out.record(108, ...fields, ...out.locate(76, Buffer.concat(codeView)));
}

function crashpadInformation(out, { process = {}, module = {}, typed = {}, list = [] }) {
  const text = (value) => out.text(value, 'utf8');
  const dictionary = (values) =>
    out.list(
      Object.entries(values).map(([name, value]) =>
        out.record(8, [0, 4, text(name)], [4, 4, text(value)]),
      ),
    );
  const objects = Object.entries(typed).map(([name, value]) =>
    out.record(12, [0, 4, text(name)], [4, 2, 1], [8, 4, text(value)]),
  );
  const ofModule = out.record(
    28,
    [0, 4, 1],
    ...out.locate(4, out.list(list.map((value) => out.record(4, [0, 4, text(value)])))),
    ...out.locate(12, dictionary(module)),
    ...out.locate(20, out.list(objects)),
  );
  const links = out.list([out.record(12, ...out.locate(4, ofModule))]);
  return out.record(
    52,
    [0, 4, 1],
    ...out.locate(36, dictionary(process)),
    ...out.locate(44, links),
  );
}
