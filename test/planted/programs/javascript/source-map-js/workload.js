const { SourceMapConsumer } = require('./lib/source-map-consumer');
const { SourceMapGenerator } = require('./lib/source-map-generator');
const { SourceNode } = require('./lib/source-node');

function bundle(random, file = 'app.js', sources = ['src/cart.ts', '../shared/money.ts']) {
  const root = new SourceNode();
  for (const source of sources) {
    root.setSourceContent(source, `// ${source}\n`);
    for (let line = 1; line <= 4; line++) {
      const name = random.pick(['total', 'round', 'items']);
      root.add([new SourceNode(line, random.int(0, 40), source, name, name), '();\n']);
    }
  }
  return root.prepend('"use strict";').toStringWithSourceMap({ file, sourceRoot: '/web/shop' });
}
const consumer = (...given) => new SourceMapConsumer(bundle(...given).map.toString());

function symbolicate(random) {
  const map = consumer(random);
  const place = map.originalPositionFor({ line: random.int(2, 8), column: random.int(0, 4) });
  return [map.sourceContentFor(place.source).length, map.allGeneratedPositionsFor(place)];
}

function minify(random) {
  const chained = SourceMapGenerator.fromSourceMap(consumer(random, 'app.min.js', ['app.js']));
  chained.applySourceMap(consumer(random), '/web/shop/app.js', 'maps');
  return chained.toJSON().mappings.split(';');
}

function wrap(random) {
  const { code, map } = bundle(random);
  const node = SourceNode.fromStringWithSourceMap(code, new SourceMapConsumer(map.toJSON()));
  return new SourceNode(null, null, null, ['(() => {', node, '})();']).join('\n').toString();
}

function concatenate(random) {
  const section = (line) => ({ offset: { line, column: 0 }, map: bundle(random).map.toJSON() });
  const map = new SourceMapConsumer({ version: 3, sections: [section(0), section(10)] });
  return [map.sources.join(), map.originalPositionFor({ line: random.int(12, 18), column: 2 })];
}

module.exports = [symbolicate, minify, wrap, concatenate];
