import type * as Onnx from 'onnxruntime-web';

export type RuntimeName = 'onnxruntime-node' | 'onnxruntime-web';
export type Runtime = Pick<typeof Onnx, 'InferenceSession' | 'Tensor' | 'env'>;

/** The native one is faster, but it is an optional peer and has no binary for some platforms. */
export const RUNTIMES: RuntimeName[] = ['onnxruntime-node', 'onnxruntime-web'];

/** Gives the first of these that loads. */
export async function loadRuntime(names: RuntimeName[]): Promise<[RuntimeName, Runtime]> {
  // The native runtime would otherwise report its use to Microsoft.
  process.env['ORT_DISABLE_TELEMETRY'] = '1';
  const problems: string[] = [];
  for (const name of names) {
    try {
      const runtime = (await import(name)) as Runtime;
      // The other cores are for taking in errors.
      runtime.env.wasm.numThreads = 1;
      return [name, runtime];
    } catch (error) {
      problems.push(`${name}: ${String(error).split('\n')[0]}`);
    }
  }
  throw new Error(`No ONNX runtime loads. ${problems.join('; ')}`);
}
