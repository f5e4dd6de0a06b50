'use strict';

class StudioError extends Error {
  constructor(message, options) {
    super(message, options);
    this.name = this.constructor.name;
  }
}

class InvalidEpisode extends StudioError {}

class HostingError extends StudioError {
  constructor(response) {
    super(`Hosting answered ${response.status} for ${new URL(response.url).pathname}`);
    this.status = response.status;
  }
}

module.exports = { StudioError, InvalidEpisode, HostingError };
