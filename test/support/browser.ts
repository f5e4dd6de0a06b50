import { chromium } from 'playwright-core';
import { onTestFinished } from 'vitest';
import { findProgram, isAvailable } from './outside.js';

const executablePath = findProgram('chromium') ?? findProgram('google-chrome');

export const hasChromium = isAvailable('Chromium', executablePath);

/** Opens a page that can reach only this machine, and lists what else it asked for. */
export async function openPage(options = {}) {
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-gpu', '--disable-quic'],
  });
  onTestFinished(() => browser.close());
  const page = await (await browser.newContext(options)).newPage();
  const outsideRequests = [];
  await page.route(
    ({ protocol, hostname }) => protocol.startsWith('http') && hostname !== '127.0.0.1',
    (route) => {
      outsideRequests.push(route.request().url());
      return route.abort();
    },
  );
  return { page, outsideRequests };
}
