'use strict';

const { writeFile } = require('node:fs/promises');
const path = require('node:path');
const { gzipSync } = require('node:zlib');
const Hosting = require('./Hosting');
const { StudioError } = require('./errors');
const { toTimecode } = require('./timecode');

const escapeXml = (text) => text.replace(/[<>&"]/g, (letter) => `&#${letter.charCodeAt(0)};`);

module.exports = class Studio {
  constructor(show, outbox) {
    this.show = show;
    this.outbox = outbox;
    this.hosting = new Hosting({ host: '127.0.0.1', port: 8500 });
  }

  async #ship(name, contents) {
    const packed = gzipSync(contents);
    await writeFile(path.join(this.outbox, name), packed, { flag: 'wx' });
    const receipt = await this.hosting.upload(name, packed);
    if (receipt.state !== 'stored') throw new StudioError(`Upload of ${name} is ${receipt.state}`);
    return receipt.etag.trim();
  }

  async #feedItem(episode) {
    const { url, bytes } = await this.hosting.probe(episode);
    const enclosure = `<enclosure url="${escapeXml(url.href)}" length="${bytes.toString()}"/>`;
    return `<item><title>${escapeXml(episode.title)}</title>${enclosure}</item>`;
  }

  async publishFeed() {
    const items = [];
    for (const episode of this.show.episodes.values()) items.push(await this.#feedItem(episode));
    const title = escapeXml(this.show.channel.title);
    return this.#ship('feed.xml.gz', `<channel><title>${title}</title>${items.join('')}</channel>`);
  }

  async markChapters(number, marks) {
    const episode = this.show.episode(number);
    const chapters = marks.map(([at, title]) => ({ start: episode.offsetOf(at), title: title.trim() }));
    if (chapters[0].start !== 0) throw new StudioError('The first chapter must open the episode');
    return this.#ship(`${episode.slug}.chapters.gz`, JSON.stringify(chapters));
  }

  async cutTrailer(number, from, seconds) {
    const episode = this.show.episode(number);
    const start = episode.offsetOf(from);
    const end = episode.offsetOf(toTimecode(start + seconds));
    const { url } = await this.hosting.probe(episode);
    url.hash = `t=${start},${end}`;
    return this.#ship(`${episode.slug}.m3u.gz`, url.toString());
  }

  async billSponsor(number) {
    const episode = this.show.episode(number);
    const { currency, perThousand } = this.show.channel.sponsor;
    const money = new Intl.NumberFormat(this.show.channel.locale, { style: 'currency', currency });
    const plays = await this.hosting.downloads(episode);
    const line = `${plays.toLocaleString('en-GB')} plays: ${money.format((plays * perThousand) / 1000)}`;
    return this.#ship(`${episode.slug}.invoice.gz`, line);
  }
};
