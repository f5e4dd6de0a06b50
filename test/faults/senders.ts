import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished } from 'vitest';
import { eventually, REPORT } from '../support/client.js';
import { bug, times } from '../support/errors.js';

/** Reports once. Gives `{ status: 0 }` where the connection failed. */
export async function attempt(sheaf, errors, project = 'default') {
  try {
    const response = await sheaf.post(
      JSON.stringify({ query: REPORT, variables: { project, errors } }),
    );
    const { data, errors: [problem] = [] } = await response.json();
    const retryAfter = response.headers.get('retry-after');
    return {
      status: response.status,
      retryAfter,
      message: problem?.message,
      reports: data?.reportErrors,
    };
  } catch {
    return { status: 0 };
  }
}

/**
 * Sends without pause as good clients do: each error has an id, and is sent again, to the next of
 * `servers`, only until it is acknowledged. So an acknowledged error that is lost stays lost.
 */
export function startSenders(servers, { project = 'default', count = 5, more = {} } = {}) {
  const load = { acknowledged: 0, refusals: [] };
  const flags = { isStopping: false, isAbandoned: false };
  onTestFinished(() => void (flags.isAbandoned = flags.isStopping = true));

  async function send(sender) {
    for (let sent = 0, turn = sender; !flags.isStopping; sent += 1) {
      const errors = times(3, (index) =>
        bug(`bug ${(sent + index) % 5}`, {
          id: `${sender}-${sent}-${index}`,
          userId: `${sent % 7}`,
          tags: { b: `${sender}` },
          ...more,
        }),
      );
      while (!flags.isAbandoned) {
        const answer = await attempt(servers[turn++ % servers.length], errors, project);
        if (answer.reports) break;
        if (answer.status > 0) load.refusals.push(answer);
        await setTimeout(100);
      }
      load.acknowledged += errors.length;
      await setTimeout(10);
    }
  }
  const sending = Promise.all(times(count, send));

  return Object.assign(load, {
    /** Resolves once more errors have been acknowledged than can have been under way. */
    progress() {
      const enough = load.acknowledged + 10 * count;
      return eventually(() => expect(load.acknowledged).toBeGreaterThan(enough));
    },

    /** Gives the number of errors sent, all of them acknowledged. */
    async stop() {
      flags.isStopping = true;
      await sending;
      expect(
        load.refusals.filter(({ status, retryAfter }) => status !== 503 || !retryAfter),
      ).toEqual([]);
      return load.acknowledged;
    },
  });
}
