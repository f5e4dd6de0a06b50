import { destination, pino, type Logger } from 'pino';
import type { Config } from '../config.js';

/** JSON lines on standard error, which leaves standard output to what a person should read. */
export function createLog({ logLevel }: Config): Logger {
  return pino({ level: logLevel }, destination({ fd: 2, sync: true }));
}
