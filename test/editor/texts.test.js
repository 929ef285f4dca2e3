const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { buildSync } = require('esbuild');
const { createBus, MODELS, openDevice } = require('#src/index');
const { pointsOf } = require('#src/polling/points');
const { SIMULATOR_COMMANDS } = require('#src/simulator/commands');
const { flatten } = require('#src/support/tree');
const manifest = require('../../package.json');

const ROOT = join(__dirname, '../..');
const TYPES = Object.keys(manifest['node-red'].nodes);
const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const textsOf = (type, language) =>
  Object.fromEntries(flatten(JSON.parse(read(`dist/nodes/locales/${language}/${type}.json`))));
const helpOf = (type, language) => read(`dist/nodes/locales/${language}/${type}.html`);
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

/** The keys that a node's template names, and those that its code spells out. The browser tests catch the computed ones. */
function keysUsedBy(type) {
  const entryPoints = [`nodes/editor/${type in MODELS ? 'device/node' : type}.ts`];
  const { metafile } = buildSync({
    entryPoints,
    absWorkingDir: ROOT,
    bundle: true,
    packages: 'external',
    platform: 'node',
    metafile: true,
    outdir: 'unwritten',
    write: false,
  });
  const sources = Object.keys(metafile.inputs).filter((file) => file.startsWith('nodes/editor'));
  return [
    ...all(read(`dist/nodes/${type}.html`), /data-i18n="(?:\[\w+\])?([^"]+)"/g),
    ...sources.flatMap((file) => all(read(file), /\bt\('([^']+)'/g)),
  ];
}

describe('the editor’s texts', () => {
  for (const type of TYPES) {
    it(`of ${type} have every key in both languages, with the same placeholders`, () => {
      const [english, russian] = [textsOf(type, 'en-US'), textsOf(type, 'ru')];
      const outline = (texts) =>
        Object.entries(texts)
          .map(([key, text]) => [key, text !== '', all(text, /__(\w+?)__/g).sort()])
          .sort();
      assert.deepEqual(outline(russian), outline(english));
      assert.deepEqual(
        keysUsedBy(type).filter((key) => !english[key]),
        [],
      );
    });

    it(`of ${type} have the same help in both languages`, () => {
      const [english, russian] = [helpOf(type, 'en-US'), helpOf(type, 'ru')];
      const outline = (help) => all(help, /<(script|h3|dt|li|pre)\b/g);
      assert.deepEqual(outline(russian), outline(english));
      assert.match(russian, new RegExp(`data-help-name="${type}"[^]*Подробности`));
      if (!['substation-bus', 'substation-station'].includes(type))
        assert.match(english, /^<script[^>]*>\s*<p>[^]*Inputs[^]*Outputs[^]*Details[^]*<pre>/);
    });
  }

  for (const [id, model] of Object.entries(MODELS)) {
    it(`name every group of values and every part of the identity of ${id}`, async () => {
      const device = openDevice(createBus({ transport: 'simulator' }), id);
      const identity = await device.identify().finally(() => device.close());
      const keys = [
        ...pointsOf(model).flatMap(({ keys }) => (keys.length > 1 ? `groups.${keys[0]}` : [])),
        ...Object.keys(identity).flatMap((key) => (key === 'model' ? [] : `identity.${key}`)),
      ];
      const texts = textsOf(id, 'ru');
      assert.deepEqual(
        keys.filter((key) => !texts[key]),
        [],
      );
    });

    it(`tell of every command of ${id}`, () => {
      const { actions = {}, functions = {}, targets, clock } = model.commands;
      const commands = [
        ...Object.keys({ ...actions, ...functions }),
        ...(targets ? ['control'] : []),
        ...(clock ? ['syncClock'] : []),
      ];
      const told = all(helpOf(id, 'en-US'), /<dt>([\w, ]+)<\/dt>/g).flatMap((names) => names.split(', '));
      assert.deepEqual(
        [...commands, 'readSettings'].filter((name) => !told.includes(name)),
        [],
      );
    });
  }

  it('tell of every command of the simulator', () => {
    for (const name of Object.keys(SIMULATOR_COMMANDS))
      assert.match(helpOf('substation-simulator', 'en-US'), new RegExp(`<dt>[\\w, ]*\\b${name}\\b`));
  });
});
