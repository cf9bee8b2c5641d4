// The guide and the recipes write a control in bold, a choice or a node's name in italics, and what
// the package says in quotes. Each must be there for the reader to find.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { nodeTypes, root, sourceOf } = require('../scripts/sources');
const { findChip } = require('../src/drivers/catalogue');
const { exampleNames, readExample } = require('./support/examples');

/** The words of Node-RED, Dashboard, raspi-config and Home Assistant. */
const OF_OTHERS = [
  ...['Manage palette', 'Install', 'Upload', 'Close', 'Import', 'Examples', 'Deploy', 'Name'],
  ...['+', 'Add', 'Update', 'Done', 'Server', 'Security', 'Label', 'Units', 'Range'],
  ...['Interface Options', 'Settings → Dashboards → Energy', 'House Import energy'],
];

const read = (...names) => fs.readFileSync(path.join(root, ...names), 'utf8');
const captured = (text, pattern) => Array.from(text.matchAll(pattern), ([, words]) => words);
const sourceText = (pattern) =>
  fs
    .readdirSync(path.join(root, 'src'), { recursive: true })
    .filter((name) => pattern.test(name))
    .map((name) => read('src', name))
    .join('\n');

describe('the guide and the recipes', () => {
  let forms, source, buttons;
  before(() => {
    forms = nodeTypes().map((type) => ({ type, ...require(sourceOf(type, 'form.ts')) }));
    source = sourceText(/\.ts$/);
    const drawn = sourceText(/^editor.*\.ts$|\.widget\.ts$/) + read('scripts', 'node-html.js');
    buttons = captured(drawn, /['>]([A-Z][\w ]+)\.?(?=['<])/g);
  });

  /** What `text` names that is not in `flow`, in the nodes that it names, or in their dialogs. */
  function missing(text, flow) {
    const prose = text.replace(/`[^`]*`/g, '');
    const bold = captured(prose, /\*\*(.+?)\*\*/g);
    const used = forms.filter(
      ({ type, appearance }) =>
        flow.some((node) => node.type === type) || bold.includes(appearance.title),
    );
    const ownFields = (form) => Object.values(form.default);
    const configTypes = used.flatMap(ownFields).flatMap(({ nodeTypes = [] }) => nodeTypes);
    const fields = [
      ...[...used, ...forms.filter(({ type }) => configTypes.includes(type))].flatMap(ownFields),
      ...flow.flatMap(({ chip }) => Object.values(findChip(chip)?.settings ?? {})),
    ];
    const controls = [
      ...OF_OTHERS,
      ...exampleNames(),
      ...buttons,
      ...used.map(({ appearance }) => appearance.title),
      // A tick box is named by its first clause.
      ...fields.map(({ label }) => label.split(/[,:]/)[0]),
    ];
    const names = [
      ...flow.map(({ name }) => name),
      ...fields.flatMap(({ choices = [] }) => choices.map(({ label }) => label)),
    ];
    return [
      ...bold.filter((words) => !controls.includes(words)),
      ...captured(prose, /\b_(.+?)_\b/g).filter((words) => !names.includes(words)),
      ...captured(prose, /"(.+?)"/g).filter(
        (words) => !OF_OTHERS.includes(words) && !source.includes(words),
      ),
    ];
  }

  it('the guide names only what the editor shows', () => {
    assert.deepEqual(missing(read('docs', 'guide.md'), [{ type: 'sensor-read' }]), []);
  });

  for (const recipe of read('docs', 'recipes.md').split(/^## /m).slice(1)) {
    it(`${recipe.split('\n')[0]} names only what its example shows`, () => {
      const [example] = captured(recipe, /^\d\. Import \*\*(.+?)\*\*/gm);
      assert.deepEqual(missing(recipe, readExample(example)), []);
      assert.match(recipe, /\| What you see +\| What to check/);
    });
  }
});
