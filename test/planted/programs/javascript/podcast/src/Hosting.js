'use strict';

const { HostingError } = require('./errors');

module.exports = class Hosting {
  #origin;

  constructor({ host, port }) {
    this.#origin = new URL(`http://${host}:${port}`);
  }

  async #request(method, path, body) {
    const response = await fetch(new URL(path, this.#origin), { method, body });
    const payload = await response.json();
    if (!response.ok) throw new HostingError(response);
    return payload.data;
  }

  async probe(episode) {
    const { audio } = await this.#request('GET', `/media/${episode.media}`);
    return { url: new URL(audio.location), bytes: BigInt(audio.size) };
  }

  async downloads(episode) {
    const { days } = await this.#request('GET', `/media/${episode.media}/downloads`);
    return days.map(({ count }) => count).reduce((sum, count) => sum + count);
  }

  upload(name, contents) {
    return this.#request('PUT', `/documents?name=${encodeURIComponent(name)}`, contents);
  }
};
