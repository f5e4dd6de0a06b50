/** Runs inside QuickJS. Bytes cross to the host as a string with one character for each. */
export const ENCODING_SCRIPT = `(host) => {
  'use strict';
  const utf8Of = (text) => unescape(encodeURIComponent(text.toWellFormed()));

  function charactersOf(input) {
    const isView = ArrayBuffer.isView(input);
    if (!isView && !(input instanceof ArrayBuffer))
      throw new TypeError('The input must be an ArrayBuffer or a view of one.');
    const bytes = isView
      ? new Uint8Array(input.buffer, input.byteOffset, input.byteLength)
      : new Uint8Array(input);
    let characters = '';
    for (let at = 0; at < bytes.length; at += 4096)
      characters += String.fromCharCode.apply(null, bytes.subarray(at, at + 4096));
    return characters;
  }

  class TextEncoder {
    get encoding() { return 'utf-8'; }

    encode(text = '') {
      const characters = utf8Of(\`\${text}\`);
      const bytes = new Uint8Array(characters.length);
      for (let at = 0; at < bytes.length; at += 1) bytes[at] = characters.charCodeAt(at);
      return bytes;
    }

    encodeInto(text, target) {
      let [read, written] = [0, 0];
      for (const character of text) {
        const bytes = this.encode(character);
        if (written + bytes.length > target.length) break;
        target.set(bytes, written);
        read += character.length;
        written += bytes.length;
      }
      return { read, written };
    }
  }

  class TextDecoder {
    #encoding;
    #flags;
    // The host keeps nothing, so a stream is decoded from its start each time.
    #streamed = '';
    #givenLength = 0;

    constructor(label = 'utf-8', options) {
      this.#encoding = host('encodingOf', \`\${label}\`);
      this.#flags = ['fatal', 'ignoreBOM'].filter((flag) => options?.[flag]);
    }

    get encoding() { return this.#encoding; }
    get fatal() { return this.#flags.includes('fatal'); }
    get ignoreBOM() { return this.#flags.includes('ignoreBOM'); }

    decode(input = new Uint8Array(), options) {
      const [bytes, start] = [this.#streamed + charactersOf(input), this.#givenLength];
      [this.#streamed, this.#givenLength] = ['', 0];
      const flags = options?.stream ? [...this.#flags, 'stream'] : this.#flags;
      const text = host('decode', this.#encoding, flags.join(), bytes);
      if (options?.stream) [this.#streamed, this.#givenLength] = [bytes, text.length];
      return text.slice(start);
    }
  }

  const atob = (text) => host('atob', \`\${text}\`);
  const btoa = (text) => host('btoa', \`\${text}\`);
  return { TextEncoder, TextDecoder, atob, btoa };
}`;
