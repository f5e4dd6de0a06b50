import { expect, test } from 'vitest';
import { dbscan } from '../../server/features/proposals/dbscan.js';

const onALine = (points) =>
  new Map(points.map((a) => [a, points.filter((b) => b !== a && Math.abs(a - b) <= 2)]));

test('cores chain, borders join without reaching further, and noise is left out', () => {
  const sorted = (clusters) => clusters.map((points) => points.toSorted((a, b) => a - b));
  const points = onALine([7, 5, 0, 1, 2, 3, 20, 30, 31]);
  expect(sorted(dbscan(points, 4))).toEqual([[0, 1, 2, 3, 5]]);
  expect(sorted(dbscan(points, 2))).toEqual([
    [0, 1, 2, 3, 5, 7],
    [30, 31],
  ]);
});

test('points that share a mark never share a cluster', () => {
  const marksOf = (point) => new Set(point === 0 || point === 4 ? [1] : []);
  expect(dbscan(onALine([0, 2, 4, 6]), 2, marksOf)).toEqual([
    [0, 2],
    [4, 6],
  ]);
});
