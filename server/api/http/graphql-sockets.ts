import type { IncomingMessage } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import type { ExecutionArgs, GraphQLError } from 'graphql';
import { useServer } from 'graphql-ws/use/ws';
import type { Logger } from 'pino';
import { WebSocketServer } from 'ws';
import type { Config } from '../../config.js';
import { enforceLimit } from '../../lib/limits.js';
import { Refusal } from '../../lib/refusal.js';
import type { Authenticator } from '../access/authenticator.js';
import { secretIn, type Credentials } from '../access/credentials.js';
import { presentError } from '../graphql/transport/errors.js';
import { withoutHttp } from '../graphql/transport/without-http.js';
import type { Yoga } from '../graphql/transport/yoga.js';
import { isAllowedOrigin } from './cors.js';
import { GuardedSocket } from './guarded-socket.js';
import type { HttpServer } from './http-server.js';
import { pacedBy } from './paced-by.js';
import { serverUrlOf } from './server-url.js';
import { holdArrivingMessages, whileHeld } from './socket-backlog.js';

const SHUTTING_DOWN = 'The server is shutting down.';

interface Operation {
  enveloped: ReturnType<Yoga['getEnveloped']>;
  sender: string | undefined;
  bytes: number;
}

interface SocketParts {
  yoga: Yoga;
  authenticator: Authenticator;
  config: Config;
  log: Logger;
}

/** Serves graphql-ws on /graphql, through the same plugins as HTTP. */
export function serveGraphqlSockets(
  { server, backlog }: HttpServer,
  { yoga, authenticator, config, log }: SocketParts,
) {
  const sockets = new WebSocketServer({
    noServer: true,
    WebSocket: GuardedSocket,
    path: '/graphql',
    maxPayload: config.maxBodyBytes,
  });
  server.on('upgrade', (request, socket, head) => {
    if (isAllowedOrigin(request, config.corsOrigins)) {
      sockets.handleUpgrade(request, socket, head, (client) => {
        holdArrivingMessages(backlog, client, socket);
        sockets.emit('connection', client, request);
      });
    } else {
      socket.on('error', () => socket.destroy()).end('HTTP/1.1 403 Forbidden\r\n\r\n');
    }
  });

  // They are read once, so that what a proxy said at the start does not hold for ever.
  const atStart = new WeakMap<IncomingMessage, Credentials>();
  function credentialsOf(request: IncomingMessage, params?: Readonly<Record<string, unknown>>) {
    const own = atStart.get(request) ?? authenticator.credentials.read(request);
    atStart.set(request, own);
    return {
      ...own,
      secret: secretIn(params?.['authorization'] ?? params?.['Authorization']) ?? own.secret,
    };
  }

  // graphql-ws hands `rootValue` back, which is how each operation finds its own executor.
  const operationOf = ({ rootValue }: ExecutionArgs) => rootValue as Operation;
  const running = new Set<Promise<unknown>>();
  let isClosing = false;
  useServer(
    {
      execute(args) {
        const operation = operationOf(args);
        const result = whileHeld(backlog, operation, () => operation.enveloped.execute(args))
          .catch((error: unknown) => ({ errors: [presentError(error, log)] }))
          .finally(() => running.delete(result));
        running.add(result);
        return result;
      },
      subscribe: (args) => operationOf(args).enveloped.subscribe(args),
      async onConnect({ connectionParams, extra: { request, socket } }) {
        const sender = await authenticator.identifyAny(credentialsOf(request, connectionParams));
        const isSignedIn = !!sender?.grants.length;
        if (socket instanceof GuardedSocket) socket.isSignedIn = isSignedIn;
        return isSignedIn;
      },
      async onSubscribe(
        { connectionParams, extra: { request, socket }, subscriptions },
        id,
        params,
      ) {
        const opening = `{"id":${JSON.stringify(id)},"type":"next","payload":`;
        const caller = {
          credentials: credentialsOf(request, connectionParams),
          serverUrl: serverUrlOf(request, config.publicUrl),
          send: pacedBy(request.socket, (result, done) =>
            socket.send(`${opening}${result}}`, done),
          ),
          cutOff: () => socket.terminate(),
        };
        const enveloped = yoga.getEnveloped({ caller, params });
        try {
          if (isClosing) throw new Refusal('UNAVAILABLE', SHUTTING_DOWN, { retryAfterSeconds: 1 });
          const open = Object.keys(subscriptions).length;
          enforceLimit(
            'subscriptionsPerConnection',
            open,
            'The connection has too many operations',
          );
          const document = enveloped.parse(params.query);
          const problems: GraphQLError[] = enveloped.validate(enveloped.schema, document);
          if (problems.length > 0) return problems;
          const operation = {
            enveloped,
            sender: caller.credentials.secret ?? caller.credentials.cookie,
            bytes: JSON.stringify(params).length,
          };
          return {
            schema: enveloped.schema,
            document,
            operationName: params.operationName,
            variableValues: params.variables,
            contextValue: await whileHeld(backlog, operation, () => enveloped.contextFactory()),
            rootValue: operation,
          };
        } catch (error) {
          return [presentError(error, log)];
        }
      },
      onNext: (_context, _id, _params, _args, { data, errors }) => ({
        data,
        errors: errors?.map(withoutHttp),
      }),
      onError: (_context, _id, _params, errors) =>
        errors.map((error) => withoutHttp(presentError(error, log))),
    },
    sockets,
  );

  return {
    /** Answers what is running, then closes with "going away", which tells clients to reconnect. */
    async close(): Promise<void> {
      isClosing = true;
      do {
        await Promise.allSettled(running);
        await setImmediate();
      } while (running.size > 0);
      for (const client of sockets.clients) client.close(1001, SHUTTING_DOWN);
    },
    terminate(): void {
      for (const client of sockets.clients) client.terminate();
    },
  };
}
