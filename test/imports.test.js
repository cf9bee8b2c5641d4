const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { root } = require('../scripts/sources');

const RELATIVE_IMPORT = /\b(?:from |import ?\(?)'(\.[^']*)'/g;

/** The files that each file of src imports, if only for their types. */
function importGraph() {
  const names = fs.readdirSync(path.join(root, 'src'), { recursive: true });
  const files = new Set(names.filter((n) => n.endsWith('.ts')).map((n) => path.join('src', n)));
  const importsOf = (file) => {
    const text = fs.readFileSync(path.join(root, file), 'utf8');
    return [...text.matchAll(RELATIVE_IMPORT)].flatMap(([, name]) => {
      if (name.endsWith('.css')) return [];
      const target = path.join(path.dirname(file), name);
      const found = [`${target}.ts`, path.join(target, 'index.ts')].find((one) => files.has(one));
      return found ?? assert.fail(`${file} imports ${name}, which was not found`);
    });
  };
  return new Map(Array.from(files, (file) => [file, importsOf(file)]));
}

function circlesIn(graph) {
  const circles = [];
  const finished = new Set();
  const visit = (file, trail) => {
    if (trail.includes(file)) {
      circles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    } else if (!finished.has(file)) {
      for (const next of graph.get(file)) visit(next, [...trail, file]);
      finished.add(file);
    }
  };
  for (const file of graph.keys()) visit(file, []);
  return circles;
}

describe('imports', () => {
  it('make no circle in src', () => {
    const graph = importGraph();
    assert.ok(graph.get(path.join('src', 'index.ts')).length > 0);
    assert.deepEqual(circlesIn(graph), []);
  });

  it('are found to make one when they do', () => {
    const graph = new Map(Object.entries({ a: ['b', 'd'], b: ['c', 'd'], c: ['b'], d: [] }));
    assert.deepEqual(circlesIn(graph), ['b → c → b']);
  });
});
