import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { findProgram, isAvailable } from './outside.js';

const executablePath = findProgram('chromium') ?? findProgram('google-chrome');

export const hasChromium = isAvailable('Chromium', executablePath);

/** Opens a page that can reach only this machine, and lists what else it asked for. */
export async function openPage(options = {}) {
  const browser = await chromium.launch({
    executablePath,
    // Intercepting requests would hide preflights, which Playwright then answers itself.
    args: [
      '--disable-gpu',
      '--disable-quic',
      '--no-proxy-server',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });
  onTestFinished(() => browser.close());
  const page = await (await browser.newContext(options)).newPage();
  const outsideRequests = [];
  page.on('request', (request) => {
    const { protocol, hostname, href } = new URL(request.url());
    if (protocol.startsWith('http') && hostname !== '127.0.0.1') outsideRequests.push(href);
  });
  return { page, outsideRequests };
}
