'use strict';

function toSeconds(timecode) {
  const parts = timecode.split(':').map(Number);
  if (parts.length !== 3 || parts.some(Number.isNaN)) {
    throw new SyntaxError(`Expected hh:mm:ss, got "${timecode}"`);
  }
  return parts.reduce((total, part) => total * 60 + part);
}

function toTimecode(seconds) {
  return new Date(seconds * 1000).toISOString().slice(11, 19);
}

module.exports = { toSeconds, toTimecode };
