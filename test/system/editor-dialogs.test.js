const assert = require('node:assert/strict');
const manifest = require('../../package.json');
const { Editor, launchChromium } = require('./support/editor');
const { flowOf } = require('./support/field');
const { NodeRed } = require('./support/node-red');

/* global RED, $ -- in the functions that run in the page */

const TYPES = Object.keys(manifest['node-red'].nodes);
const STATION = { id: 'substation-station', type: 'substation-station' };
const ON_CANVAS = TYPES.filter((type) => !['substation-bus', STATION.type].includes(type));
const RAW_KEY =
  /\b(fields|hints|choices|headings|warnings|invalid|outputs|scan|test|sheet|grid|link|offers)\.[a-z]|node-red-contrib|__\w+__/;

/** Properties as flows and variables bring them. None is at its default. */
const DEVICE = {
  name: 'Named',
  unit: '7',
  topic: 'a/b',
  interval: 250,
  emit: 'CHANGE',
  deadband: '0,5',
  control: 'select',
  allowWrite: 'false',
};
/** What has no default. */
const NEEDED = {
  'substation-device': { table: 'name,address,unit\nU,0,V', addressing: 'wire' },
  'substation-site': { site: 'north' },
  // The unset variable keeps it from listening.
  'substation-iec104': { table: 'address,point,type\n1,rs80/1/fault,single', port: '${IEC104_PORT}' },
  'substation-notify': { steps: [{ after: 0, to: 'duty' }] },
  'substation-bays': { station: STATION.id },
};
const FILLED = {
  ...NEEDED,
  'substation-bus': {
    name: 'Line',
    transport: '${KIND}',
    path: '${PORT}',
    baudRate: 31250,
    parity: '${PARITY}',
    stopBits: '2',
    host: '127.0.0.1',
    port: '${TCP}',
    timeout: '900',
    retries: 0,
    gap: 2.5,
    timezone: 'Asia/Tokyo',
    language: 'ru',
  },
  rs80: {
    ...DEVICE,
    allowWrite: '${WRITE}',
    maxClockDrift: 5,
    serialNumber: 812,
    closedInput: 'di1',
    openInput: '${OPEN}',
    confirmTime: '900',
    watchInterval: 200,
    labels: { 'inputs.di2': 'Door' },
    interlocks: true,
  },
  rs83c: { ...DEVICE, control: '${CONTROL}' },
  alfalog: { ...DEVICE, byteOrder: 'CDAB', allowWrite: true },
  recorder4ch: { ...DEVICE, byteOrder: '${ORDER}' },
  k3201: { ...DEVICE, unit: 0 },
  'substation-journal': {
    model: 'rs83c',
    journal: 'events',
    unit: 2,
    interval: 0,
    start: 'new',
    file: 'events.csv',
    decimalMark: 'comma',
  },
  'substation-oscillogram': {
    values: 'secondary',
    directory: '${FOLDER}',
    format: 'binary',
    start: '${START}',
  },
  'substation-station': {
    sheet: 'Title\r\nname;kind;Cable\r\nOne;motor;"3x95"\r\n\r\n',
    localPoint: '${KEY}',
    language: 'ru',
  },
  'substation-simulator': { model: 'k3201', unit: 5 },
  'substation-diagnostics': { interval: 5000, trace: 'true' },
};

describe('the edit dialogs', () => {
  let red, browser, editor;
  const open = async (options) => (editor = await Editor.open(browser, red.url, options));
  const isMarked = (name) =>
    editor.field(name).evaluate((control) => control.classList.contains('input-error'));
  const stored = async (id) => (await editor.flows()).find((node) => node.id === id);
  /** The editor gets these; the runtime only has the bare ones, so that no variable leads anywhere. */
  const addFilled = () => {
    const nodes = TYPES.map((type, index) => ({
      id: `filled ${type}`,
      type,
      ...(ON_CANVAS.includes(type) && { z: 'tab', bus: 'bus', x: 500, y: 60 + 70 * index, wires: [] }),
      ...FILLED[type],
    }));
    return editor.page.evaluate((nodes) => void RED.nodes.import(nodes), nodes);
  };

  before(async () => {
    red = await NodeRed.start({
      flows: [
        ...flowOf({ transport: 'simulator' }, ...ON_CANVAS.map((type) => ({ type, ...NEEDED[type] }))),
        STATION,
      ],
    });
    browser = await launchChromium();
  });
  afterEach(async () => {
    const { problems } = editor;
    await editor.close();
    assert.deepEqual(problems, []);
  });
  after(() => Promise.all([browser?.close(), red?.stop()]));

  for (const language of ['en-US', 'ru']) {
    it(`open, save and reopen unchanged in ${language}, bare or filled in`, async () => {
      await open({ language });
      await addFilled();
      const before = await editor.flows();
      const shown = () =>
        editor.tray.locator('.substation-form').evaluate((form) => [
          form.innerText,
          ...$(form)
            .find('input, select')
            .toArray()
            .map((control) => [control.placeholder, control.value, control.checked]),
        ]);
      for (const id of ['bus', STATION.id, ...ON_CANVAS, ...TYPES.map((type) => `filled ${type}`)]) {
        await editor.edit(id);
        const first = await shown();
        assert.doesNotMatch(first.join(' '), RAW_KEY, id);
        assert.equal(await editor.tray.locator('.input-error').count(), 0, id);
        await editor.photograph(`dialog ${id} ${language}`, editor.tray);
        await editor.save();
        assert.equal(await editor.isValid(id), true, id);
        await editor.edit(id);
        assert.deepEqual(await shown(), first, id);
        await editor.cancel();
      }
      assert.deepEqual(await editor.flows(), before);
    });

    it(`have help, an icon and labelled ports in ${language}`, async () => {
      await open({ language });
      for (const type of TYPES) {
        const { help, labels, icon } = await editor.page.evaluate((type) => {
          const node = RED.nodes.node(type) ?? RED.nodes.node('bus');
          const { outputs = 0, outputLabels, icon } = node._def;
          const labels = Array.from({ length: outputs }, (_, index) => outputLabels.call(node, index));
          return {
            help: RED.nodes.getNodeHelp(type),
            labels: [...labels, RED.utils.getNodeLabel(node)],
            icon,
          };
        }, type);
        assert.match(help, language === 'ru' ? /Подробности/ : /Details/, type);
        for (const label of labels) assert.doesNotMatch(label, RAW_KEY, type);
        const served = await fetch(`${red.url}/icons/${manifest.name}/${icon}`);
        assert.match(await served.text(), /^<svg[^>]* viewBox="0 0 40 60"/, type);
        assert.equal(icon, `${type}.svg`);
      }
    });
  }

  it('show the defaults of absent properties, and save only what was changed', async () => {
    await open();
    await editor.edit('alfalog');
    const values = await Promise.all(
      ['unit', 'interval', 'emit', 'byteOrder', 'control'].map((name) => editor.field(name).inputValue()),
    );
    assert.deepEqual(values, ['1', '1000', 'always', 'auto', 'off']);
    await editor.field('unit').fill('12');
    await editor.save();
    const { unit, interval, allowWrite } = await stored('alfalog');
    assert.deepEqual([unit, interval, allowWrite], ['12', undefined, undefined]);
  });

  it('turn the interlocks on for a new node, and not for an old one', async () => {
    await open();
    await editor.edit('rs80');
    assert.equal(await editor.field('interlocks').isChecked(), false);
    await editor.field('serialNumber').fill('77');
    await editor.save();
    assert.equal((await stored('rs80')).interlocks, undefined);
    const forNew = await editor.page.evaluate(() => RED.nodes.getType('rs80').defaults.interlocks.value);
    assert.equal(forNew, true);
  });

  it('offer the input that the relay names for the breaker, with the polarity that the user confirms', async () => {
    await open();
    await editor.edit('rs80');
    for (const [answer, contact] of [
      ['It is closed', 'di1'],
      ['It is open', 'di1Inverted'],
    ]) {
      await editor.tray.locator('.substation-test-button').click();
      await editor.tray.getByText('name DI1 for the breaker’s contact. It is on now').waitFor();
      await editor.photograph('dialog contact offer', editor.tray);
      await editor.tray.getByRole('button', { name: answer }).click();
      assert.equal(await editor.field('closedInput').inputValue(), contact);
    }
    await editor.field('openInput').selectOption('di1Inverted');
    assert.equal(await isMarked('openInput'), true);
    await editor.field('openInput').selectOption('');
    await editor.save();
    assert.equal((await stored('rs80')).closedInput, 'di1Inverted');
  });

  it('show only the fields of the chosen transport', async () => {
    await open();
    await editor.edit('bus');
    const fields = {
      serial: ['path', 'baudRate', 'parity', 'stopBits'],
      'rtu-tcp': ['baudRate', 'host', 'port'],
      tcp: ['baudRate', 'host', 'port'],
      simulator: [],
    };
    for (const [transport, wanted] of Object.entries(fields)) {
      await editor.field('transport').selectOption(transport);
      const visible = [];
      for (const name of ['path', 'baudRate', 'parity', 'stopBits', 'host', 'port']) {
        if (await editor.field(name).isVisible()) visible.push(name);
      }
      assert.deepEqual(visible, wanted);
      assert.deepEqual(
        [await isMarked('path'), await isMarked('host')],
        [wanted.includes('path'), wanted.includes('host')],
      );
    }
    assert.deepEqual((await editor.field('baudRate').locator('option').allTextContents()).slice(0, 3), [
      '1200',
      '2400',
      '4800',
    ]);
    assert.equal(await editor.tray.locator('datalist option[value="Asia/Tokyo"]').count(), 1);
  });

  it('give a new bus the editor’s language, and leave that of an old one', async () => {
    await open({ language: 'ru' });
    await (await editor.sidebar()).locator('.substation-add-bus').click();
    await editor.settled();
    assert.equal(await editor.field('language').inputValue(), 'ru');
    await editor.cancel();
    await editor.edit('bus');
    assert.equal(await editor.field('language').inputValue(), 'en-US');
  });

  it('offer the server’s ports', async () => {
    await open();
    const result = [{ path: '/dev/serial/by-id/<b>usb</b>', description: '/dev/ttyUSB0' }];
    await editor.page.route('**/substation/ports*', (route) =>
      route.fulfill({ contentType: 'application/x-ndjson', body: `${JSON.stringify({ result })}\n` }),
    );
    await editor.edit('bus');
    await editor.field('transport').selectOption('serial');
    await editor.tray.getByLabel('List the server’s serial ports').click();
    await editor.page.getByText(result[0].path).click();
    assert.equal(await editor.field('path').inputValue(), result[0].path);
    assert.equal(await isMarked('path'), false);
  });

  it('validate as the runtime does, and say what to enter', async () => {
    await open({ language: 'ru' });
    const cases = [
      ['bus', 'timeout', ['1', '60000', '${T}'], ['0', '', '1.5', '1e3']],
      ['bus', 'timezone', ['', 'Europe/Kyiv'], ['Europe/Nowhere']],
      ['k3201', 'unit', ['0', '255'], ['256']],
      ['substation-oscillogram', 'unit', ['247'], ['0']],
      ['rs80', 'unit', ['247', ' 3 '], ['0', '248']],
    ];
    for (const [id, name, good, bad] of cases) {
      await editor.edit(id);
      for (const value of [...good, ...bad]) {
        await editor.field(name).fill(value);
        await editor.field(name).dispatchEvent('change');
        assert.equal(await isMarked(name), bad.includes(value), `${id} ${name} ${value}`);
      }
      await (id === 'rs80' ? editor.save() : editor.cancel());
    }
    const reasons = await editor.page.evaluate(() => RED.nodes.node('rs80').validationErrors);
    assert.deepEqual(reasons, ['Адрес: введите целое число от 1 до 247']);
  });

  it('mark a journal that the model lacks', async () => {
    await open();
    await editor.edit('substation-journal');
    await editor.field('journal').selectOption('loads');
    await editor.field('model').selectOption('rs83c');
    assert.equal(await isMarked('journal'), true);
    await editor.field('journal').selectOption('events');
    assert.equal(await isMarked('journal'), false);
  });

  it('take a variable in a list and in a checkbox, and warn of controls and writes', async () => {
    await open();
    await editor.edit('rs80');
    const warnings = () => editor.tray.locator('.substation-warning:visible').allTextContents();
    assert.deepEqual(await warnings(), []);
    await editor.field('control').selectOption('direct');
    assert.match((await warnings()).join(), /^[^,]*open and close the breaker[^,]*$/);
    await editor.field('allowWrite').check();
    assert.match((await warnings())[1], /protection settings/);
    for (const [name, variable] of [
      ['control', '${MODE}'],
      ['allowWrite', '${WRITE}'],
    ]) {
      await editor.field(name).locator('..').getByRole('button').click();
      await editor.field(name).fill(variable);
    }
    assert.equal((await warnings()).length, 2);
    await editor.save();
    const { control, allowWrite } = await stored('rs80');
    assert.deepEqual([control, allowWrite, await editor.isValid('rs80')], ['${MODE}', '${WRITE}', true]);
  });
});
