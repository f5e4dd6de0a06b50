import { WebSocket } from 'ws';
import { enforceLimit } from '../../lib/limits.js';
import { enforceValueCount } from '../../lib/long-json.js';
import { Refusal } from '../../lib/refusal.js';

const TOO_BIG = 1009;

/** graphql-ws parses each message whole, and before it knows the sender. This checks it first. */
export class GuardedSocket extends WebSocket {
  isSignedIn = false;

  override emit(event: string | symbol, ...args: unknown[]): boolean {
    const [data] = args;
    try {
      if (event === 'message' && Buffer.isBuffer(data)) {
        if (!this.isSignedIn) enforceLimit('anonymousBytes', data.length, 'Sign in first');
        enforceValueCount(data.toString('latin1'), 'messageValues');
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.close(TOO_BIG, error.message);
      return true;
    }
    return super.emit(event, ...args);
  }
}
