const assert = require('node:assert/strict');
const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { readSignals } = require('#src/iec104/table/read');
const { tableModel } = require('#src/index');
const { readSheet } = require('#src/station/sheet/sheet');
const { inRussian, textsOf, untranslatedIn } = require('../../dist/tools/demo/russian');
const { Flow } = require('../support/flow');
const TEXTS = require('../../tools/demo/russian.json');

const ROOT = join(__dirname, '../..');
const read = (file) => readFileSync(join(ROOT, file), 'utf8');
const all = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const NAMES = readdirSync(join(ROOT, 'examples')).flatMap((file) => /^(.*)\.json$/.exec(file)?.[1] ?? []);
const english = (name) => read(`examples/${name}.json`);
const russian = (name) => JSON.parse(inRussian(english(name)));
const PAGES = [
  'README.ru.md',
  ...readdirSync(join(ROOT, 'docs/guides/ru')).map((name) => `docs/guides/ru/${name}`),
];

describe('the Russian examples', () => {
  it('are made by the build', () => {
    for (const name of NAMES) {
      assert.ok(existsSync(join(ROOT, `examples/ru/${name}.json`)), name);
      assert.deepEqual(JSON.parse(read(`examples/ru/${name}.json`)), russian(name));
    }
  });

  it('and the English ones name no page as a scan does, since two pages of one name stop Dashboard', () => {
    const scanned = ['en-US', 'ru'].map(
      (language) => JSON.parse(read(`locales/${language}/substation-bus.json`)).scan.page,
    );
    const pages = NAMES.flatMap((name) => [...JSON.parse(english(name)), ...russian(name)])
      .filter(({ type }) => type === 'ui-page')
      .map(({ name }) => name);
    assert.ok(pages.length > 0 && scanned.every(Boolean));
    assert.deepEqual(
      pages.filter((name) => scanned.includes(name)),
      [],
    );
  });

  it('have a translation for every text, and the table has no others', () => {
    assert.deepEqual(
      NAMES.flatMap((name) => untranslatedIn(english(name))),
      [],
    );
    const used = new Set(NAMES.flatMap((name) => textsOf(english(name))));
    assert.deepEqual(
      Object.keys(TEXTS).filter((text) => !used.has(text)),
      [],
    );
  });

  it('have no English sentence in any other property', () => {
    // Types of nodes, code for a database or a page, and a subflow's form, which is in both languages.
    const withoutCode = (key, value) => (['type', 'query', 'format', 'ui'].includes(key) ? undefined : value);
    for (const name of NAMES)
      assert.deepEqual(
        all(JSON.stringify(russian(name), withoutCode), /([A-Za-z]{2,} [a-z]{2,})/g),
        [],
        name,
      );
  });

  it('give labels and errors in Russian', () => {
    for (const node of NAMES.flatMap(russian)) {
      if (node.type === 'substation-bus') assert.deepEqual([node.language, node.errorLanguage], ['ru', 'ru']);
      if (/^substation-(alarms|log|history|points|site|centre|screen|station|iec104)$/.test(node.type))
        assert.match(node.language, /^(ru|\$\{LANGUAGE\})$/, node.id);
      for (const { name, value } of node.env ?? []) if (name === 'LANGUAGE') assert.equal(value, 'ru');
    }
  });

  it('refuse a command in Russian, on their simulated line', async () => {
    const own = russian('06-safe-control').filter(({ type }) => ['substation-bus', 'rs80'].includes(type));
    const flow = await Flow.start(own.map((node) => ({ ...node, z: node.z && 'tab', wires: [] })));
    try {
      const order = { command: 'control', payload: { target: 'breakerOpen', value: true } };
      const { error } = await flow.ask('control-relay', order, 3);
      assert.equal(error.code, 'NOT_SELECTED');
      assert.match(error.message, /РС80 "Реле фидера", адрес 1, линия [а-я]+: [А-Я]/);
    } finally {
      await Flow.stop();
    }
  });

  it('are wired and set as the English ones', () => {
    const working = ({ id, type, z, y, wires, topic, payload, units, env }) => [
      ...[id, type, z, y, wires, topic, payload, type === 'trigger' && units],
      env?.map(({ name }) => name),
    ];
    for (const name of NAMES)
      assert.deepEqual(russian(name).map(working), JSON.parse(english(name)).map(working));
  });

  for (const [name, type, readText, rows, expected] of [
    ['08-dashboard', 'station', ({ sheet }) => readSheet(sheet), 'bays', [7, 'Фидер 1']],
    ['14-dispatch-centre', 'station', ({ sheet }) => readSheet(sheet), 'bays', [2, 'Ввод']],
    [
      '14-dispatch-centre',
      'iec104',
      ({ table }) => readSignals(table),
      'signals',
      [7, 'Ввод: срабатывание защиты'],
    ],
  ])
    it(`have the same ${rows} in ${name} as the English one`, () => {
      const [own, others] = [russian(name), JSON.parse(english(name))].map((nodes) =>
        readText(nodes.find((node) => node.type === `substation-${type}`)),
      );
      const unnamed = (row) => ({ ...row, name: undefined });
      assert.deepEqual([own.problems, others.problems], [[], []]);
      assert.deepEqual(own[rows].map(unnamed), others[rows].map(unnamed));
      assert.deepEqual([own[rows].length, own[rows][0].name], expected);
    });

  it('have tables with the same values as the English ones', () => {
    const rowsOf = (nodes) =>
      nodes.filter(({ type }) => type === 'substation-device').flatMap((node) => tableModel(node).table.rows);
    const [own, others] = [russian('13-relay-and-meter'), JSON.parse(english('13-relay-and-meter'))].map(
      rowsOf,
    );
    const placeOf = ({ name, address, type }) => [name, address, type];
    assert.deepEqual(own.map(placeOf), others.map(placeOf));
    assert.deepEqual([own[0].label, own[0].unit], ['Напряжение', 'В']);
  });
});

describe('the Russian guides', () => {
  it('name only Russian examples, as the editor’s Russian help does', () => {
    const help = readdirSync(join(ROOT, 'locales/ru')).filter((name) => name.includes('.'));
    const wrong = [...PAGES, ...help.map((name) => `locales/ru/${name}`)].flatMap((page) =>
      all(read(page), /((?:ru\/|ru → )?\b\d\d-[a-z]+[a-z-]*)/g)
        .filter((named) => !NAMES.some((name) => [`ru/${name}`, `ru → ${name}`].includes(named)))
        .map((named) => `${page}: ${named}`),
    );
    assert.deepEqual(wrong, []);
  });

  it('link to a Russian page or picture where there is one', () => {
    const wrong = PAGES.flatMap((page) =>
      all(read(page), /\]\((?:\.\.\/\.\.|docs)\/((?:images\/)?[\w-]+\.(?:md|png))/g)
        .filter((path) => existsSync(join(ROOT, 'docs', path.replace(/[^/]+$/, 'ru/$&'))))
        .map((path) => `${page}: ${path}`),
    );
    assert.deepEqual(wrong, []);
  });

  it('lead to a page of troubles that quotes the statuses as they are, and has every row of the English one', () => {
    const sources = readdirSync(join(ROOT, 'src'), { recursive: true })
      .filter((file) => file.endsWith('.ts'))
      .map((file) => read(`src/${file}`))
      .join();
    const page = read('docs/ru/troubleshooting.md');
    assert.deepEqual(
      all(page, /«(.+?)»/g).filter((status) => !sources.includes(`'${status}'`)),
      [],
    );
    assert.equal(all(page, /^(\|)/gm).length, all(read('docs/troubleshooting.md'), /^(\|)/gm).length);
  });

  it('name no node or button in English', () => {
    const isEnglish = (name) => /[a-z]{2}/.test(name) && !/[а-я]|^(Modbus TCP|InfluxDB)$/i.test(name);
    const wrong = PAGES.flatMap((page) =>
      all(read(page), /\*\*(.+?)\*\*/g)
        .filter(isEnglish)
        .map((name) => `${page}: ${name}`),
    );
    assert.deepEqual(wrong, []);
  });
});
