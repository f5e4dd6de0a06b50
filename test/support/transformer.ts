import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { scratchFolder } from './scratch.js';

const require = createRequire(import.meta.url);
// The package has ONNX's message types, though it does not export them.
const { onnx } = require(
  join(dirname(require.resolve('onnxruntime-web')), '../lib/onnxjs/ort-schema/protobuf/onnx.js'),
);

export const VOCABULARY = '[UNK] [PAD] [CLS] [SEP] disk full no space left ##s a'.split(' ');
const WIDTH = 4;
const [FLOAT, INT64] = [1, 7];

const table = (rows, seed) =>
  Array.from({ length: rows }, (_, row) =>
    Array.from({ length: WIDTH }, (_, column) =>
      Math.sin(seed + row * row * 1.3 + column * row + column),
    ),
  );
const [WORDS, TYPES] = [table(VOCABULARY.length, 1), table(2, 2)];

/** One layer of masked self-attention, with BERT's inputs and output. */
function graph(hasTypes) {
  const node = (opType, input, output, attribute) => ({
    opType,
    input,
    output: [output],
    attribute,
  });
  const floats = (name, dims, values) => ({
    name,
    dims,
    dataType: FLOAT,
    floatData: values.flat(),
  });
  const value = (name, elemType, ...more) => {
    const dim = [{ dimParam: 'batch' }, { dimParam: 'tokens' }, ...more];
    return { name, type: { tensorType: { elemType, shape: { dim } } } };
  };
  const inputs = ['input_ids', 'attention_mask', ...(hasTypes ? ['token_type_ids'] : [])];
  const nodes = [
    node('Gather', ['words', 'input_ids'], hasTypes ? 'w' : 'x'),
    ...(hasTypes
      ? [node('Gather', ['types', 'token_type_ids'], 't'), node('Add', ['w', 't'], 'x')]
      : []),
    node('Transpose', ['x'], 'xT', [{ name: 'perm', type: 7, ints: [0, 2, 1] }]),
    node('MatMul', ['x', 'xT'], 'scores'),
    node('Cast', ['attention_mask'], 'mask', [{ name: 'to', type: 2, i: FLOAT }]),
    node('Log', ['mask'], 'bias'),
    node('Unsqueeze', ['bias', 'axis'], 'biases'),
    node('Add', ['scores', 'biases'], 'masked'),
    node('Softmax', ['masked'], 'weights'),
    node('MatMul', ['weights', 'x'], 'last_hidden_state'),
  ];
  return onnx.ModelProto.encode({
    irVersion: 8,
    opsetImport: [{ domain: '', version: 14 }],
    graph: {
      name: 'attention',
      node: nodes,
      initializer: [
        floats('words', [WORDS.length, WIDTH], WORDS),
        ...(hasTypes ? [floats('types', [2, WIDTH], TYPES)] : []),
        { name: 'axis', dims: [1], dataType: INT64, int64Data: [1] },
      ],
      input: inputs.map((name) => value(name, INT64)),
      output: [value('last_hidden_state', FLOAT, { dimValue: WIDTH })],
    },
  }).finish();
}

/** What that graph and the pooling should give for these tokens, by plain arithmetic. */
export function expectedVector(tokens, { hasTypes = true, pooling = 'mean' } = {}) {
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  const xs = tokens.map((token) =>
    WORDS[VOCABULARY.indexOf(token)].map((x, i) => x + (hasTypes ? TYPES[0][i] : 0)),
  );
  const states = xs.map((query) => {
    const weights = xs.map((key) => Math.exp(sum(key.map((x, i) => x * query[i]))));
    return query.map((_, i) => sum(xs.map((x, at) => x[i] * weights[at])) / sum(weights));
  });
  const pooled = states[0].map((first, i) =>
    pooling === 'cls' ? first : sum(states.map((state) => state[i])) / states.length,
  );
  return pooled.map((x) => x / Math.hypot(...pooled));
}

/** The files of a model, laid out as sentence-transformers exports them. */
export function transformerFiles({ hasTypes = true, pooling = 'mean', maxTokens = 16 } = {}) {
  const special = (id) => ({ SpecialToken: { id, type_id: 0 } });
  const tokenizer = {
    added_tokens: VOCABULARY.slice(0, 4).map((content, id) => ({ id, content, special: true })),
    normalizer: { type: 'BertNormalizer', clean_text: true, lowercase: true },
    pre_tokenizer: { type: 'BertPreTokenizer' },
    post_processor: {
      type: 'TemplateProcessing',
      single: [special('[CLS]'), { Sequence: { id: 'A', type_id: 0 } }, special('[SEP]')],
    },
    decoder: { type: 'WordPiece', prefix: '##' },
    model: {
      type: 'WordPiece',
      unk_token: '[UNK]',
      continuing_subword_prefix: '##',
      vocab: Object.fromEntries(VOCABULARY.map((token, id) => [token, id])),
    },
  };
  const json = (content) => Buffer.from(JSON.stringify(content));
  return {
    'onnx/model.onnx': Buffer.from(graph(hasTypes)),
    'tokenizer.json': json(tokenizer),
    'tokenizer_config.json': json({ model_max_length: 1e30 }),
    'config.json': json({ pad_token_id: 1 }),
    'sentence_bert_config.json': json({ max_seq_length: maxTokens }),
    '1_Pooling/config.json': json({
      pooling_mode_cls_token: pooling === 'cls',
      pooling_mode_mean_tokens: pooling === 'mean',
      pooling_mode_max_tokens: pooling === 'max',
    }),
  };
}

export function modelFolder(files = transformerFiles()) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files).filter(([, content]) => content)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
