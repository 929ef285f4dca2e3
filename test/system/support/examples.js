const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT } = require('./installed');
const { tap } = require('./node-red');

const FOLDER = join(ROOT, 'examples');
const RELEASED = join(ROOT, 'test/fixtures/released-examples');
const EXAMPLES = readdirSync(FOLDER)
  .filter((file) => file.endsWith('.json'))
  .map((file) => file.replace(/\.json$/, ''));

/** @param copy appended to every id, for an example that is imported twice */
function readExample(name, copy = '', folder = FOLDER) {
  const text = readFileSync(join(folder, `${name}.json`), 'utf8');
  const ids = new Set(JSON.parse(text).map((node) => node.id));
  return JSON.parse(text, (_key, value) => (ids.has(value) ? value + copy : value));
}

/** The example with a tap in place of each Debug node, and with these values for its flow's variables. */
function tappedExample(name, { copy, env = {}, folder } = {}) {
  const nodes = readExample(name, copy, folder);
  for (const variable of nodes[0].env) variable.value = String(env[variable.name] ?? variable.value);
  return nodes.map((node) => (node.type === 'debug' ? tap(node.id, node.z) : node));
}

/** Clicks the button of an Inject node. */
async function press(nodeRed, id) {
  const response = await fetch(`${nodeRed.url}/inject/${id}`, { method: 'POST' });
  if (!response.ok) throw new Error(`There is no Inject node ${id}.`);
}

module.exports = { EXAMPLES, press, readExample, RELEASED, tappedExample };
