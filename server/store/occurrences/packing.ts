import { deflateRawSync, inflateRawSync } from 'node:zlib';

/** Deflating costs as much as storing a short text does, and saves little of one. */
const LONGEST_PLAIN = 600;
/** Output of this size comes from Node's pool. By default each call allocates 16 KB. */
const CHUNK_BYTES = 2048;

/** What SDKs send with most errors, the commonest last. Stored rows need it exactly as it is. */
const DICTIONARY = Buffer.from(
  [
    '"device":{"boot_time":"","arch":"x64","memory_size":,"free_memory":,"processor_count":,',
    '"cpu_description":"","processor_frequency":},"culture":{"locale":"en-US","timezone":"UTC"},',
    '"cloud_resource":{},"app":{"app_start_time":"","app_memory":},"os":{"kernel_version":"",',
    '"name":"Linux","version":""},"browser":{"name":"Chrome"},"sys.argv":["CPython","build":',
    '"User-Agent":"Mozilla/5.0 (Windows NT 10.0; Win64; x64) (Macintosh; Intel Mac OS X 10_15_7) ',
    'AppleWebKit/537.36 (KHTML, like Gecko) Chrome/.0.0.0 Safari/537.36","Referer":"https://www.',
    '"request":{"method":"POST","query_string":"","headers":{"host":"localhost","accept":"*/*",',
    '"accept-encoding":"gzip, deflate, br","accept-language":"connection":"keep-alive",',
    '"content-length":"content-type":"application/json","authorization":"[scrubbed]"',
    '"user":{"email":"","username":"","ip_address":""},"extra":{"causes":[{"relation":"cause"',
    '"category":"navigation","data":{"from":"/","to":"/"category":"ui.click","category":"fetch",',
    '"category":"http","level":"info","data":{"status_code":200,"url":"https://","http.method":"GET"',
    '}},{"timestamp":17,"category":"console","level":"warning","data":{"arguments":[],"logger":"',
    '"runtime":{"name":"node","version":"v"},"trace":{"trace_id":"","span_id":"","parent_span_id":',
    '{"type":"TypeError","message":"Cannot read properties of undefined (reading ',
    '","platform":"javascript","transaction":"","url":"https://","metadata":{"breadcrumbs":[{',
  ].join(''),
);

/** An occurrence's details, in one of its two columns. */
export interface Packed {
  details: string;
  deflated: Uint8Array | null;
}

export function pack(json: string): Packed {
  if (json.length <= LONGEST_PLAIN) return { details: json, deflated: null };
  // The default tables are 256 KB, and clearing them takes longer than the work.
  const options = {
    dictionary: DICTIONARY,
    level: 2,
    memLevel: 6,
    windowBits: 13,
    chunkSize: CHUNK_BYTES,
  };
  // A copy, or the whole pool that the buffer is a part of would be sent to the writer.
  return { details: '', deflated: new Uint8Array(deflateRawSync(json, options)) };
}

export function unpack({ details, deflated }: Packed): string {
  return deflated ? inflateRawSync(deflated, { dictionary: DICTIONARY }).toString() : details;
}
