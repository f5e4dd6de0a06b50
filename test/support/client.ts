import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { createClient } from 'graphql-ws';
import { expect, onTestFinished, vi } from 'vitest';
import { WebSocket } from 'ws';

export const ADMIN_TOKEN = 'test-admin-token';

export const REPORT = `mutation ($project: String!, $errors: [ErrorInput!]!) {
  reportErrors(project: $project, errors: $errors) { occurrenceId groupId isNewGroup isRepeat }
}`;

const LONGEST_PAUSE_MS = 150;

/** Tries a check until it passes, and ever less often, to leave the processor to what it waits for. */
export function eventually(check, timeout = 45_000) {
  let pauseMs = 0;
  async function attempt() {
    try {
      return await check();
    } catch (failure) {
      await setTimeout((pauseMs = Math.min(pauseMs + 5, LONGEST_PAUSE_MS)));
      throw failure;
    }
  }
  return vi.waitFor(attempt, { timeout, interval: 5 });
}

/**
 * Talks to a server as a frontend would, about the project `slug` unless a call names another. A
 * server in this process can say how many subscriptions it has started.
 */
export function clientOf(
  url,
  token = ADMIN_TOKEN,
  { slug = 'default', countStarts, sent = {} } = {},
) {
  const headers = {
    ...sent,
    'content-type': 'application/json',
    ...(token && { authorization: `Bearer ${token}` }),
  };
  const agent = new Agent({ keepAlive: true });

  function post(body, moreHeaders = {}) {
    return fetch(`${url}/graphql`, {
      method: 'POST',
      headers: { ...headers, ...moreHeaders },
      body,
    });
  }

  /** An operation that declares `$project` gets this client's, unless it is given another. */
  const withProject = (variables) => ({ project: slug, ...variables });

  /** It uses node:http, which is much less work than the global `fetch`. */
  async function send(query, variables) {
    const body = JSON.stringify({ query, variables: withProject(variables) });
    const sent = request(`${url}/graphql`, { method: 'POST', headers, agent }).end(body);
    // A server that refuses a body early may close the connection while it is being written.
    sent.on('error', () => undefined);
    const [response] = await once(sent, 'response').catch((cause) => {
      throw new Error(`The fetch failed: ${cause.message}`, { cause });
    });
    return json(response);
  }

  async function query(text, variables) {
    const { data, errors } = await send(text, variables);
    expect(errors).toBeUndefined();
    return data;
  }

  function socket(options = {}) {
    const client = createClient({
      url: `${url.replace('http', 'ws')}/graphql`,
      webSocketImpl: class extends WebSocket {
        constructor(address, protocol) {
          super(address, protocol, { headers: sent });
        }
      },
      connectionParams: token ? { authorization: `Bearer ${token}` } : {},
      retryAttempts: 0,
      ...options,
    });
    onTestFinished(() => Promise.resolve(client.dispose()).catch(() => undefined));
    return client;
  }

  return {
    url,
    slug,
    post,
    send,
    query,
    socket,
    as: (other) => clientOf(url, other, { slug, countStarts }),
    in: (other) => clientOf(url, token, { slug: other, countStarts, sent }),
    /** A client with no token, which sends these headers, as a browser or a proxy does. */
    withHeaders: (own) => clientOf(url, '', { slug, countStarts, sent: own }),

    /** Gives the message and extensions of the first error. */
    async refusal(text, variables) {
      const [{ message, extensions }] = (await send(text, variables)).errors;
      return { message, ...extensions };
    },

    report: async (errors, project = slug) =>
      (await query(REPORT, { project, errors })).reportErrors,

    async groups(fields = 'title count', args = '', project = slug) {
      return (await query(`{ groups(project: "${project}", ${args}) { nodes { ${fields} } } }`))
        .groups.nodes;
    },

    group: async (id, fields) =>
      (await query(`query ($id: ID!) { group(id: $id) { ${fields} } }`, { id })).group,

    occurrence: async (id, fields) =>
      (await query(`query ($id: ID!) { occurrence(id: $id) { ${fields} } }`, { id })).occurrence,

    feedCursor: async (project = slug) =>
      (await query(`{ groups(project: "${project}", first: 0) { feedCursor } }`)).groups.feedCursor,

    async createProject(newSlug) {
      const created = await query(
        `mutation { createProject(input: { slug: "${newSlug}" }) { id slug dsn ingestKey } }`,
      );
      return created.createProject;
    },

    async createToken(role, project) {
      const text =
        'mutation ($input: CreateTokenInput!) { createToken(input: $input) { secret token { id } } }';
      return (await query(text, { input: { name: `${role} token`, role, project } })).createToken;
    },

    configure: (input, project = slug) =>
      query(
        `mutation ($input: GroupingInput!) { configureGrouping(project: "${project}", input: $input) { id } }`,
        { input },
      ),

    /** Subscribes over graphql-ws, and collects what arrives. */
    async subscribe(text, variables, socketOptions) {
      const startedBefore = countStarts?.();
      const client = socket(socketOptions);
      const heard = { items: [], errors: [], isEnded: false };
      heard.stop = client.subscribe(
        { query: text, variables: withProject(variables) },
        {
          next({ data, errors = [] }) {
            heard.items.push(...Object.values(data ?? {}));
            heard.errors.push(...errors);
          },
          error(problem) {
            heard.errors.push(...[problem].flat());
            heard.isEnded = true;
          },
          complete: () => (heard.isEnded = true),
        },
      );
      // The protocol does not acknowledge a subscription. Queries sent after it are answered after
      // it has started, unless it waits for a new connection to PostgreSQL.
      for (const _ of [1, 2]) {
        await client
          .iterate({ query: '{ projects { id } }' })
          .next()
          .catch(() => undefined);
      }
      if (countStarts)
        await eventually(() => expect(heard.isEnded || countStarts() > startedBefore).toBe(true));
      return heard;
    },
  };
}
