import { expect, test } from 'vitest';
import { namesForFile } from '../../server/artifacts/source-maps/names.js';

test.each([
  ['/srv/shop/cart.js', 'cart.js'],
  ['https://shop.test:8080/@acme/cart.js', 'cart.js'],
  ['https://shop.test/cart.js?from=/a/b.js', 'cart.js'],
  ['https://shop.test/my%20cart.js', 'my cart.js'],
  ['C:/shop/src\\cart.js', 'cart.js'],
  ['cart.js', 'cart.js'],
  ['https://shop.js', undefined],
])('the map of %s goes by the name %s', (file, name) => {
  expect(namesForFile({ release: '1' }, file)).toEqual(name ? [`release:1/${name}`] : []);
});
