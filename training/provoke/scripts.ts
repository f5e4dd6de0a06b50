/** JavaScript that fails, for every engine. */
const SCRIPTS: Record<string, string> = {
  'null member': 'null.name',
  'unknown name': 'total',
  'not callable': '(5)()',
  'unknown method': '"a".launch()',
  recursion: '(function recurse() { recurse(); recurse(); })()',
  'divide by zero': '1n / 0n',
  'not a number': 'BigInt("abc")',
  'mixed operands': '1n + 1',
  'not iterable': 'for (const item of 5);',
  'bad json': 'JSON.parse("{a}")',
  'short json': 'JSON.parse("[")',
  'circular json': 'const items = []; items.push(items); JSON.stringify(items)',
  'bad regex': 'new RegExp("(a")',
  'bad date': 'new Date("soon").toISOString()',
  syntax: '1 +* 2',
  frozen: '"use strict"; Object.freeze({ x: 1 }).x = 2',
  'negative size': 'new Array(-1)',
};

const NODE_SCRIPTS: Record<string, string> = {
  'missing file': 'fs.readFileSync("absent.txt")',
  'read a folder': 'fs.readFileSync("folder")',
  'file as folder': 'fs.readdirSync("plain.txt")',
  'folder exists': 'fs.mkdirSync("folder")',
  'folder not empty': 'fs.rmdirSync("folder")',
  'long name': 'fs.readFileSync("n".repeat(300))',
  'link loop': 'fs.readFileSync("loop")',
  'missing module': 'require("absent")',
  'bad url': 'new URL("http://[")',
  'bad utf8': 'new TextDecoder("utf-8", { fatal: true }).decode(Uint8Array.of(255))',
  'bad base64': 'atob("*")',
  'bad zlib': 'zlib.inflateSync("plain")',
};

const program = (scripts: Record<string, string>, print: string): string => `
  for (const [name, script] of Object.entries(${JSON.stringify(scripts)})) {
    try { new Function(script)(); } catch (error) { ${print}(name + "\\t" + String(error).split("\\n")[0]); }
  }`;

export const SHELL_PROGRAM = program(SCRIPTS, 'print');
export const NODE_PROGRAM = program({ ...SCRIPTS, ...NODE_SCRIPTS }, 'console.log');
