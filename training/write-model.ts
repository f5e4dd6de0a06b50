import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ELEMENT, encodeGraph } from './onnx-graph.js';
import { PADDING, tokenizerFiles } from './vocabulary.js';

export interface Model {
  vocabulary: string[];
  dimensions: number;
  /** One for each token. Its length is the token's weight in the mean. */
  vectors: Float32Array[];
}

/** A look-up in a table of bytes, with a scale for each row: a quarter of the size of floats. */
function lookupGraph({ vectors, dimensions }: Model): Uint8Array {
  const table = new Int8Array(vectors.length * dimensions);
  const scales = Float32Array.from(vectors, (vector, row) => {
    const scale = Math.max(...vector.map(Math.abs)) / 127 || 1;
    table.set(
      vector.map((value) => Math.round(value / scale)),
      row * dimensions,
    );
    return scale;
  });
  return encodeGraph({
    inputs: [{ name: 'input_ids', element: ELEMENT.int64, dims: ['batch', 'sequence'] }],
    outputs: [
      {
        name: 'last_hidden_state',
        element: ELEMENT.float,
        dims: ['batch', 'sequence', dimensions],
      },
    ],
    constants: [
      { name: 'table', element: ELEMENT.int8, dims: [vectors.length, dimensions], values: table },
      { name: 'scales', element: ELEMENT.float, dims: [vectors.length, 1], values: scales },
    ],
    nodes: [
      { operator: 'Gather', inputs: ['table', 'input_ids'], outputs: ['bytes'] },
      { operator: 'Gather', inputs: ['scales', 'input_ids'], outputs: ['scale'] },
      {
        operator: 'Cast',
        inputs: ['bytes'],
        outputs: ['floats'],
        attributes: { to: ELEMENT.float },
      },
      { operator: 'Mul', inputs: ['floats', 'scale'], outputs: ['last_hidden_state'] },
    ],
  });
}

/** Writes a folder in the Hugging Face ONNX layout. */
export function writeModel(folder: string, model: Model): void {
  const { vocabulary, dimensions } = model;
  const { tokenizer, config } = tokenizerFiles(vocabulary);
  const json = (value: object) => `${JSON.stringify(value)}\n`;
  const files = {
    'onnx/model.onnx': lookupGraph(model),
    'tokenizer.json': json(tokenizer),
    'tokenizer_config.json': json(config),
    'config.json': json({
      model_type: 'static-embedding',
      hidden_size: dimensions,
      vocab_size: vocabulary.length,
      pad_token_id: vocabulary.indexOf(PADDING),
    }),
    '1_Pooling/config.json': json({
      word_embedding_dimension: dimensions,
      pooling_mode_cls_token: false,
      pooling_mode_mean_tokens: true,
    }),
  };
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}
