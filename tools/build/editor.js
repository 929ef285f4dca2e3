const { buildSync } = require('esbuild');
const { cpSync, mkdirSync, readFileSync, readdirSync, rmSync, writeFileSync } = require('node:fs');
const { basename, dirname, join } = require('node:path');
const { licencesOf, STAND_INS } = require('./bundled');
const { withRows } = require('./form-rows');

/** The functions in `USUAL`, of nodes/editor/common/definition.ts. */
const USUAL = [
  'paletteLabel',
  'inputLabels',
  'outputLabels',
  'label',
  'labelStyle',
  'oneditprepare',
  'oneditsave',
];

/**
 * The texts in locales/<language>/parts that a node gets besides the shared ones.
 * @type {Record<string, string[]>}
 */
const TEXT_PARTS = {
  'substation-bus': ['sidebar'],
  'substation-station': ['sheet'],
  'substation-iec104': ['sheet', 'sidebar'],
};

/**
 * Writes each node's .html, and puts locales/ and icons/ beside the nodes, where Node-RED looks for them.
 * @param {string} root
 */
function buildEditor(root) {
  const sources = join(root, 'nodes/editor');
  const output = join(root, 'dist/nodes');
  const facts = modelFacts(root);
  for (const type of [...Object.keys(facts), ...namesIn(sources, '.html')]) {
    const source = join(sources, type in facts ? 'device/node' : type);
    const page = readPage(`${source}.html`, join(sources, 'parts')).replace('NODE_TYPE', type);
    const form = withRows(page, readFileSync(`${source}.ts`, 'utf8').includes("category: 'config'"));
    writeFileSync(join(output, `${type}.html`), [...bundle(root, type, `${source}.ts`), form].join('\n'));
  }
  for (const folder of ['locales', 'icons']) rmSync(join(output, folder), { recursive: true, force: true });
  cpSync(join(root, 'icons'), join(output, 'icons'), { recursive: true });
  for (const language of readdirSync(join(root, 'locales'))) {
    writeLocale(join(root, 'locales', language), join(output, 'locales', language));
  }
}

/**
 * The script of a node, and the style sheet of the CSS that it imports.
 * @param {string} root
 * @param {string} type
 * @param {string} source
 */
function bundle(root, type, source) {
  // The flow library finds a node's properties only where they are listed one by one.
  const listed = modelFacts(root)[type]?.properties.map((name) => `${name}: own.${name}`);
  const code = readFileSync(source, 'utf8');
  const usual = USUAL.filter((name) => !new RegExp(`^  ${name}[:(]`, 'm').test(code)).map(
    (name) => `${name}: USUAL.${name}`,
  );
  const contents = code
    .replace('{ ...own }', `{ ${listed} }`)
    .replace('...USUAL', `category: 'substation', icon: '${type}.svg', inputs: 1, ${usual}`);
  const { name } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { outputFiles, metafile } = buildSync({
    stdin: { contents, loader: 'ts', resolveDir: dirname(source) },
    absWorkingDir: root,
    bundle: true,
    format: 'iife',
    target: 'es2020',
    charset: 'utf8',
    minify: true,
    metafile: true,
    alias: { 'node:util': join(root, 'nodes/editor/common/node-util.ts') },
    define: {
      NAMESPACE: JSON.stringify(`${name}/${type}`),
      NODE_TYPE: JSON.stringify(type),
      MODEL_FACTS: JSON.stringify(modelFacts(root)),
      ...STAND_INS,
    },
    outdir: 'unwritten',
    write: false,
  });
  const licences = licencesOf(root, Object.keys(metafile.inputs));
  return outputFiles.map(({ path, text }) =>
    path.endsWith('.css')
      ? `<style>\n${text}</style>\n`
      : `<script type="text/javascript">\n${licences}${text}</script>\n`,
  );
}

/**
 * What dialogs need to know of the models, without their register tables.
 * @param {string} root
 * @returns {Record<string, { properties: string[] }>}
 */
function modelFacts(root) {
  return require(join(root, 'dist/nodes/admin/model-facts.js')).MODEL_FACTS;
}

/**
 * Help, and for each node its own texts with the shared ones.
 * @param {string} source
 * @param {string} output
 */
function writeLocale(source, output) {
  mkdirSync(output, { recursive: true });
  for (const type of namesIn(source, '.html')) {
    writeFileSync(join(output, `${type}.html`), readPage(join(source, `${type}.html`)));
  }
  /** @param {string} name */
  const read = (name) => JSON.parse(readFileSync(join(source, `${name}.json`), 'utf8'));
  for (const type of namesIn(source, '.json')) {
    const parts = ['shared', ...(TEXT_PARTS[type] ?? [])].map((name) => read(`parts/${name}`));
    const texts = [...parts, read(type)].reduce(merged);
    writeFileSync(join(output, `${type}.json`), JSON.stringify(texts, null, 2));
  }
}

/**
 * @typedef {{ [key: string]: string | Texts }} Texts
 * @param {Texts} shared
 * @param {Texts} own
 * @returns {Texts}
 */
function merged(shared, own) {
  const entries = Object.entries(own).map(([key, value]) => {
    const under = shared[key];
    return [key, typeof value === 'object' && typeof under === 'object' ? merged(under, value) : value];
  });
  return { ...shared, ...Object.fromEntries(entries) };
}

/**
 * A page in which each `<!-- include NAME -->` is replaced by parts/NAME.html.
 * @param {string} file
 * @param {string} parts
 * @returns {string}
 */
function readPage(file, parts = join(dirname(file), 'parts')) {
  return readFileSync(file, 'utf8').replace(/<!-- include (\S+) -->/g, (_comment, name) =>
    readPage(join(parts, `${name}.html`), parts),
  );
}

/**
 * @param {string} folder
 * @param {string} extension
 */
function namesIn(folder, extension) {
  return readdirSync(folder)
    .filter((file) => file.endsWith(extension))
    .map((file) => basename(file, extension));
}

module.exports = { buildEditor };
