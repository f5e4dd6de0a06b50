import { once } from 'node:events';
import { createServer, IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Logger } from 'pino';
import type { Config } from '../config.js';
import { messageOf, Refusal } from '../refusal.js';
import { isOutage, outageRefusal } from '../store/outage.js';
import { handleCors } from './cors.js';
import { sendJson, sendRefusal, type Exchange, type Route } from './route.js';
import { httpUrl } from './server-url.js';

/** Longer than the minute after which most proxies drop an idle connection. */
const KEEP_ALIVE_MS = 65_000;

/**
 * Java's HttpClient offers `Upgrade: h2c` with ordinary requests. Node sets and then reads `upgrade`
 * to choose between its `upgrade` and `request` events, and has no other way to decline an offer.
 */
class Request extends IncomingMessage {
  get upgrade(): boolean {
    return (
      this.headers.upgrade?.toLowerCase() === 'websocket' &&
      /upgrade/i.test(this.headers.connection ?? '')
    );
  }

  set upgrade(_offered: boolean) {}
}

export class HttpServer {
  readonly server: Server;
  readonly #routes: Route[];
  readonly #config: Config;
  readonly #log: Logger;
  readonly #unfinished = new Set<ServerResponse>();
  #isClosing = false;

  constructor(routes: Route[], config: Config, log: Logger) {
    this.#routes = routes;
    this.#config = config;
    this.#log = log;
    this.server = createServer(
      { keepAliveTimeout: KEEP_ALIVE_MS, IncomingMessage: Request },
      (request, response) => {
        this.#unfinished.add(response);
        response.on('close', () => this.#unfinished.delete(response));
        const url = URL.parse(`http://sheaf${request.url}`) ?? new URL('http://sheaf/unreadable');
        const exchange = { request, response, url };
        const route = this.#routes.find(({ path }) => path.test(url.pathname));
        this.#dispatch(exchange, route).catch((error: unknown) =>
          this.#fail(exchange, route, error),
        );
      },
    );
  }

  /** Gives the URL of the server. */
  async listen(): Promise<string> {
    const { host, port } = this.#config;
    try {
      await once(this.server.listen(port, host), 'listening');
    } catch (error) {
      throw new Refusal(
        'UNAVAILABLE',
        `Cannot listen on ${host}:${port}: ${messageOf(error)}. Set --host or --port.`,
      );
    }
    const address = this.server.address();
    return httpUrl(host, typeof address === 'object' && address ? address.port : port);
  }

  /** Answers the requests under way and takes no more. Event streams are dropped, to be resumed. */
  async close(): Promise<void> {
    this.#isClosing = true;
    const closed = new Promise((resolve) => this.server.close(resolve));
    for (const response of this.#unfinished) {
      if (!response.headersSent) response.setHeader('connection', 'close');
      else if (!response.writableEnded) response.destroy();
    }
    const sweep = setInterval(() => this.server.closeIdleConnections(), 50);
    await closed;
    clearInterval(sweep);
  }

  async #dispatch(exchange: Exchange, route: Route | undefined): Promise<void> {
    const { response } = exchange;
    response.setHeader('x-content-type-options', 'nosniff');
    if (this.#isClosing) response.setHeader('connection', 'close');
    if (handleCors(exchange, this.#config.corsOrigins)) return;
    if (!route) throw new Refusal('NOT_FOUND', 'There is no such route. The API is at /graphql.');
    await route.handle(exchange);
  }

  #fail(exchange: Exchange, route: Route | undefined, thrown: unknown): void {
    const { response } = exchange;
    const error = isOutage(thrown) ? outageRefusal() : thrown;
    if (!(error instanceof Refusal)) this.#log.error({ err: error }, 'A request failed');
    if (response.headersSent) response.destroy();
    else if (error instanceof Refusal && route?.refuse) route.refuse(exchange, error);
    else if (error instanceof Refusal) sendRefusal(response, error);
    else
      sendJson(response, 500, {
        errors: [{ message: 'Sheaf failed unexpectedly.', extensions: { code: 'INTERNAL' } }],
      });
  }
}
