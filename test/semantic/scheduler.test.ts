import { pino } from 'pino';
import { expect, onTestFinished, test } from 'vitest';
import { Scheduler } from '../../server/features/semantic/scheduler.js';
import { eventually } from '../support/client.js';
import { startSheaf } from '../support/server.js';

const [BACKLOG, BUSY_TURNS] = [20, 200];

test('a backlog waits while errors keep the server busy, and is then worked off', async () => {
  const { database } = (await startSheaf()).services;
  let steps = 0;
  let stepsWhileBusy;
  function takeErrors(turns) {
    database.events.emit('commit', 1, 'append');
    for (const end = performance.now() + 1; performance.now() < end;);
    if (turns > 0) setImmediate(takeErrors, turns - 1);
    else stepsWhileBusy = steps;
  }
  async function step() {
    if (++steps === 1) takeErrors(BUSY_TURNS);
    await new Promise(setImmediate);
    return steps < BACKLOG;
  }
  const scheduler = new Scheduler(database, step, pino({ level: 'silent' }));
  onTestFinished(() => scheduler.close());
  scheduler.start();
  database.events.emit('commit', 1, 'transaction');
  await eventually(() => expect(steps).toBeGreaterThanOrEqual(BACKLOG));
  expect(stepsWhileBusy).toBeLessThan(BACKLOG / 4);
});

test('errors of known bugs give their project no turn', async () => {
  const { database } = (await startSheaf()).services;
  const turns = [];
  const step = async (projectId) => void turns.push(projectId);
  const scheduler = new Scheduler(database, step, pino({ level: 'silent' }));
  onTestFinished(() => scheduler.close());
  scheduler.start();
  database.events.emit('commit', 1, 'append');
  database.events.emit('commit', 2, 'transaction');
  await eventually(() => expect(turns).toEqual([2]));
});
