import { pino, type Logger } from 'pino';
import type { Config } from '../config.js';
import { logOutput } from './log-output.js';

/** JSON lines on standard error, which leaves standard output to what a person should read. */
export function createLog({ logLevel }: Config): Logger {
  return pino({ level: logLevel }, logOutput(2));
}
