const assert = require('node:assert/strict');
const { nodeTypes } = require('../scripts/sources');
const { exampleNames, readExample, useExampleRunner } = require('./support/examples');

describe('examples', () => {
  const all = exampleNames().flatMap(readExample);
  const run = useExampleRunner();

  it('show every node', () => {
    const used = new Set(all.map(({ type }) => type));
    assert.deepEqual(
      nodeTypes().filter((type) => !used.has(type)),
      [],
    );
  });

  it('can be imported side by side', () => {
    assert.equal(new Set(all.map(({ id }) => id)).size, all.length);
  });

  it('need no function node, also to reach dashboards and MQTT', () => {
    const having = (pattern) =>
      exampleNames().filter((name) => readExample(name).some(({ type }) => pattern.test(type)));
    assert.ok(having(/^(ui-|mqtt)/).length >= 5);
    assert.deepEqual(having(/^function$/), []);
  });

  for (const name of exampleNames()) {
    it(`${name} runs as imported`, () => run(readExample(name)));
  }
});
