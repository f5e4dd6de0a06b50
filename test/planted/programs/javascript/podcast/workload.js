const Show = require('./src/Show');
const Studio = require('./src/Studio');

const studio = async (random) => new Studio(await Show.open(random.pick(['tides', 'orbits'])), process.env.DATA);
const timecode = (random) => `00:${random.int(10, 19)}:${random.int(10, 59)}`;

module.exports = [
  async (random) => (await studio(random)).publishFeed(),
  async (random) =>
    (await studio(random)).markChapters(random.int(1, 3), [
      ['00:00:00', 'Welcome'],
      [timecode(random), random.pick(['Interview', 'Letters', 'Field notes'])],
    ]),
  async (random) => (await studio(random)).cutTrailer(random.int(1, 3), timecode(random), random.int(20, 90)),
  async (random) => (await studio(random)).billSponsor(random.int(1, 3)),
];
