const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const ts = require('typescript');
const manifest = require('../../package.json');

const TYPES = Object.keys(manifest['node-red'].nodes);
const built = (file) => readFileSync(join(__dirname, '../../dist/nodes', file), 'utf8');

function registrationsIn(page) {
  const [, script] = /<script type="text\/javascript">([^]*?)<\/script>/.exec(page);
  const calls = [];
  const visit = (node) => {
    if (ts.isCallExpression(node) && node.expression.name?.text === 'registerType')
      calls.push(node.arguments);
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile('page.js', script, ts.ScriptTarget.Latest));
  return calls;
}

/** Fails on a spread, as the flow library's reader does. */
function membersOf(literal) {
  assert.ok(ts.isObjectLiteralExpression(literal));
  return Object.fromEntries(literal.properties.map((member) => [member.name.text, member.initializer]));
}

describe('the built pages', () => {
  for (const type of TYPES) {
    it(`register ${type} in the form that the flow library reads, with a control for each property`, () => {
      const page = built(`${type}.html`);
      const [[name, definition], ...others] = registrationsIn(page);
      assert.deepEqual([name.text, others], [type, []]);
      const { defaults, icon, category } = membersOf(definition);
      assert.ok(ts.isStringLiteral(category));
      assert.equal(icon.text, `${type}.svg`);
      const controls = [...page.matchAll(/ id="node(?:-config)?-input-(\w+)"/g)].map((match) => match[1]);
      // The alarm rules and the notify steps are lists, which have no single control.
      const properties = Object.keys(membersOf(defaults)).filter(
        (property) => !['rules', 'steps'].includes(property),
      );
      assert.deepEqual(
        properties.filter((property) => !controls.includes(property)),
        [],
      );
    });
  }

  it('give each node an icon of its own', () => {
    assert.equal(new Set(TYPES.map((type) => built(`icons/${type}.svg`))).size, TYPES.length);
  });

  it('hold uPlot once, with its licence, and load nothing from elsewhere', () => {
    const pages = TYPES.map((type) => built(`${type}.html`));
    const withPlots = pages.filter((page) => page.includes('u-cursor-pt'));
    assert.equal(withPlots.length, 1);
    assert.match(withPlots[0], /uplot\s+The MIT License[^]*Leon Sorokin[^]*Permission is hereby granted/);
    for (const page of pages) assert.doesNotMatch(page, /<script[^>]* src=|<link |@import/);
  });
});
