import type { Tensor } from 'onnxruntime-web';
import type { Pooling } from './folder.js';

/** One unit vector for each text. `lengths` counts each text's tokens, less the padding. */
export function pool({ data, dims }: Tensor, lengths: number[], pooling: Pooling): Float32Array[] {
  if (!(data instanceof Float32Array) || dims.length < 2 || dims.length > 3)
    throw new Error('The model must give float32 vectors, for each token or for each text.');
  const width = dims.at(-1) ?? 0;
  const isPooled = dims.length === 2;
  const rowsPerText = isPooled ? 1 : (dims[1] ?? 0);
  return lengths.map((length, text) => {
    const rows = Math.min(length, isPooled || pooling === 'cls' ? 1 : rowsPerText);
    // The sum points the same way as the mean.
    const sum = new Float32Array(width);
    for (let row = 0; row < rows; row++) {
      const start = (text * rowsPerText + row) * width;
      for (let i = 0; i < width; i++) sum[i] = (sum[i] ?? 0) + (data[start + i] ?? 0);
    }
    const norm = Math.hypot(...sum);
    return norm > 0 && Number.isFinite(norm) ? sum.map((value) => value / norm) : sum.fill(0);
  });
}
