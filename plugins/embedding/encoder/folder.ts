import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';

/** Where exports put the graph, in the order of preference. */
export const GRAPH_FILES = ['onnx/model.onnx', 'model.onnx'];
export const TOKENIZER_FILE = 'tokenizer.json';
/** A model may lack any of these. */
export const SETTINGS_FILES = [
  'config.json',
  'tokenizer_config.json',
  'sentence_bert_config.json',
  '1_Pooling/config.json',
];

/** Attention costs the square of the length, and tokenizer_config.json may allow 1e30. */
const MOST_TOKENS = 512;

const length = z.number().positive().nullish();
const tokenizerFile = z.looseObject({
  model: z.looseObject({}),
  normalizer: z.looseObject({ handle_chinese_chars: z.boolean().nullish() }).nullish(),
  truncation: z.looseObject({ max_length: length }).nullish(),
  padding: z.looseObject({ pad_id: z.int() }).nullish(),
});
const tokenizerConfig = z.looseObject({ model_max_length: length });
const modelConfig = z.looseObject({
  max_position_embeddings: length,
  pad_token_id: z.int().nullish(),
});
const sentenceConfig = z.looseObject({ max_seq_length: length });
const poolingConfig = z.record(z.string(), z.unknown());

export type Pooling = 'mean' | 'cls';

export interface ModelFolder {
  graphFile: string;
  tokenizer: object;
  tokenizerConfig: object;
  /** Whether each Chinese character is a word of its own, as in BERT. */
  splitsChinese: boolean;
  maxTokens: number;
  padId: number;
  pooling: Pooling;
}

function findGraph(folder: string): string {
  if (!existsSync(join(folder, TOKENIZER_FILE)))
    throw new Error(`${folder} has no ${TOKENIZER_FILE}.`);
  const graph = GRAPH_FILES.map((name) => join(folder, name)).find((file) => existsSync(file));
  if (!graph) throw new Error(`${folder} has no ${GRAPH_FILES.join(' or ')}.`);
  return graph;
}

/** A digest of every file that has a say in the vectors. */
export async function identifyModel(folder: string): Promise<string> {
  const digest = createHash('sha256');
  const settings = [TOKENIZER_FILE, ...SETTINGS_FILES].map((name) => join(folder, name));
  for (const file of [findGraph(folder), ...settings.filter((path) => existsSync(path))])
    for await (const chunk of createReadStream(file)) digest.update(chunk as Buffer);
  return digest.digest('hex').slice(0, 16);
}

/** Reads a folder in the Hugging Face ONNX layout. */
export async function readModelFolder(folder: string): Promise<ModelFolder> {
  const graphFile = findGraph(folder);
  const read = <Output>(name: string, schema: z.ZodType<Output>) =>
    readSettings(join(folder, name), schema);
  const tokenizer = await read(TOKENIZER_FILE, tokenizerFile);
  const ofTokenizer = await read('tokenizer_config.json', tokenizerConfig);
  const ofModel = await read('config.json', modelConfig);
  const ofSentences = await read('sentence_bert_config.json', sentenceConfig);
  const limits = [
    ofSentences.max_seq_length ?? tokenizer.truncation?.max_length,
    ofTokenizer.model_max_length,
    ofModel.max_position_embeddings,
  ];
  return {
    graphFile,
    tokenizer,
    tokenizerConfig: ofTokenizer,
    splitsChinese: tokenizer.normalizer?.handle_chinese_chars ?? false,
    maxTokens: Math.min(...limits.map((limit) => limit ?? MOST_TOKENS), MOST_TOKENS),
    padId: tokenizer.padding?.pad_id ?? ofModel.pad_token_id ?? 0,
    pooling: poolingOf(await read('1_Pooling/config.json', poolingConfig)),
  };
}

function poolingOf(config: Record<string, unknown>): Pooling {
  const flagged = Object.keys(config)
    .filter((name) => name.startsWith('pooling_mode_') && config[name] === true)
    .map((name) => name.replace(/^pooling_mode_|_tokens?$/g, ''));
  const mode = typeof config.pooling_mode === 'string' ? config.pooling_mode : flagged.join('+');
  if (mode === 'cls') return mode;
  if (mode === 'mean' || mode === '') return 'mean';
  throw new Error(`The model asks for ${mode} pooling, and only mean and CLS are supported.`);
}

async function readSettings<Output>(file: string, schema: z.ZodType<Output>): Promise<Output> {
  try {
    // TextDecoder drops the byte order mark that some editors add.
    const text = existsSync(file) ? new TextDecoder().decode(await readFile(file)) : '{}';
    return schema.parse(JSON.parse(text));
  } catch (cause) {
    const problem = cause instanceof z.ZodError ? z.prettifyError(cause) : String(cause);
    throw new Error(`Cannot read ${file}: ${problem}`, { cause });
  }
}
