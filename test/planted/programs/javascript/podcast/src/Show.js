'use strict';

const fs = require('node:fs/promises');
const path = require('node:path');
const { InvalidEpisode, StudioError } = require('./errors');
const { toSeconds } = require('./timecode');

class Episode {
  constructor(record) {
    for (const field of ['number', 'title', 'media']) {
      if (!record[field]) throw new InvalidEpisode(`An episode needs a ${field}`);
    }
    Object.assign(this, record);
    this.seconds = toSeconds(record.length);
  }

  get slug() {
    return `${this.number}-${this.title.toLowerCase().replaceAll(/\W+/g, '-')}`;
  }

  offsetOf(timecode) {
    const offset = toSeconds(timecode);
    if (offset >= this.seconds) throw new RangeError(`${timecode} is past the end of ${this.slug}`);
    return offset;
  }
}

module.exports = class Show {
  static async open(name) {
    let record;
    try {
      record = JSON.parse(await fs.readFile(path.resolve('shows', `${name}.json`), 'utf8'));
    } catch (cause) {
      throw new StudioError(`Could not open the show ${name}`, { cause });
    }
    return new Show(record);
  }

  constructor({ channel, episodes }) {
    this.channel = channel;
    this.episodes = new Map(episodes.map((record) => [record.number, new Episode(record)]));
  }

  episode(number) {
    if (!this.episodes.has(number)) {
      throw new InvalidEpisode(`${this.channel.title} has no episode ${number}`);
    }
    return this.episodes.get(number);
  }
};
