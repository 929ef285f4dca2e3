const assert = require('node:assert/strict');
const { SIMULATOR_COMMANDS } = require('#src/simulator/commands');
const { readSheet } = require('#src/station/sheet/sheet');
const { Editor, launchChromium } = require('./support/editor');
const { Field } = require('./support/field');
const { NodeRed } = require('./support/node-red');

/* global RED, $, DataTransfer, ClipboardEvent -- in the functions that run in the page */

const TAB = { id: 'tab', type: 'tab', label: 'Flow' };
const STATION = 'substation-station';
const NAMES = ['Ввод 1', '<b>Ф.1/2</b>', 'СВ', 'Ввод 2'];

describe('a station in a Russian editor', () => {
  let red, browser, editor, fields;
  const button = (name) => editor.tray.getByRole('button', { name, exact: true });
  const cell = (row, column) => editor.tray.locator(`[data-index="${row}"] [data-column="${column}"]`);
  const input = (row, column) => cell(row, column).locator('input');
  const ofType = async (type) => (await editor.flows()).filter((node) => node.type === type);
  const stored = async (id) => (await editor.flows()).find((node) => node.id === id);
  const invoke = (action) => editor.page.evaluate((action) => RED.actions.invoke(action), action);
  const baysOf = ({ sheet }) =>
    readSheet(sheet).bays.map(({ name, kind, section, relay }) => [name, kind, section, relay]);
  const verdict = async () => (
    await editor.settled(),
    editor.tray.locator('.substation-sheet-verdict').innerText()
  );

  function paste(target, text) {
    return target.evaluate((element, text) => {
      const clipboardData = new DataTransfer();
      clipboardData.setData('text/plain', text);
      element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
    }, text);
  }

  async function scan(bus, to) {
    await editor.edit(bus);
    await editor.tray.getByLabel('Последний адрес').fill(String(to));
    await button('Найти').click();
    await button('Найти').waitFor();
    await editor.page.waitForFunction(() => $.active === 0);
    await editor.photograph(`station-scan-${bus}`);
  }

  async function add() {
    await button('Сохранить и добавить в поток').dblclick();
    await editor.tray.waitFor({ state: 'detached' });
  }

  before(async () => {
    fields = [new Field(), new Field()];
    const lines = await Promise.all(fields.map((field) => field.behindGateway()));
    SIMULATOR_COMMANDS.setSettings(fields[0].line.at(1), { 'names.feeder': 'Ввод 1' });
    SIMULATOR_COMMANDS.setSettings(fields[1].line.at(1), { 'names.feeder': 'Котельная' });
    const bus = { type: 'substation-bus', timeout: 10_000 };
    const buses = lines.map((line, index) => ({
      ...line,
      ...bus,
      id: 'ab'[index],
      name: `Секция ${index + 1}`,
    }));
    const flows = [TAB, ...buses, { ...bus, id: 'sim', transport: 'simulator' }];
    [red, browser] = await Promise.all([NodeRed.start({ flows }), launchChromium()]);
    editor = await Editor.open(browser, red.url, { language: 'ru' });
  });
  afterEach(() => assert.deepEqual(editor.problems, []));
  after(() => Promise.all([browser?.close(), red?.stop(), ...fields.map((field) => field.stop())]));

  it('comes with a scan’s dashboard, wired as a device, and one undo takes it back', async () => {
    const before = await editor.flows();
    await scan('a', 2);
    await add();
    const after = await editor.flows();
    await editor.photograph('station-scanned');
    const [[station], [bays], [relay]] = await Promise.all([STATION, 'substation-bays', 'rs80'].map(ofType));
    assert.deepEqual(baysOf(station), [['Ввод 1', 'incomer', '1', 'rs80/1']]);
    assert.deepEqual([(await stored('a')).station, bays.station], [station.id, station.id]);
    assert.deepEqual(bays.wires, relay.wires);
    await invoke('core:undo');
    assert.deepEqual(await editor.flows(), before);
    await invoke('core:redo');
    const sorted = (flows) => flows.toSorted((one, other) => one.id.localeCompare(other.id));
    assert.deepEqual(sorted(await editor.flows()), sorted(after));
  });

  it('takes in a second bus, with only the rows that it lacks', async () => {
    const before = await editor.flows();
    await scan('b', 1);
    await add();
    await invoke('core:undo');
    assert.deepEqual(await editor.flows(), before);
    for (const to of [1, 2]) {
      await scan('b', to);
      await add();
    }
    const stations = await ofType(STATION);
    assert.deepEqual(stations.map(baysOf), [
      [
        ['Ввод 1', 'incomer', '1', 'rs80/1'],
        ['Котельная', 'feeder', '2', 'секция-2/rs80/1'],
      ],
    ]);
    assert.deepEqual(
      [(await stored('b')).station, (await ofType('substation-bays')).length],
      [stations[0].id, 1],
    );
    await editor.page.getByRole('link', { name: 'Проверить ведомость' }).last().click();
    assert.match(
      await verdict(),
      /Присоединений: 2\. Предупреждений: 3\.\s+Строка 3.*не питает.*\s+Строка 2.*Положение выключателя/,
    );
    await editor.cancel();
  });

  it('takes in a bus that has nodes only if asked, and says what that changes', async () => {
    const placed = { z: 'tab', bus: 'sim', x: 200, y: 600, wires: [] };
    const table = {
      table: 'name,address,type,label\ndoor,0,bool,Дверь',
      addressing: 'wire',
      registers: 'coil',
    };
    const nodes = [
      ...NAMES.map((name, index) => ({
        ...placed,
        id: `relay${index}`,
        type: 'rs80',
        unit: 11 + index,
        name,
        closedInput: 'di1',
      })),
      { ...placed, id: 'inputs', type: 'k3201', unit: 5, name: 'Шкаф', labels: { 'inputs.di3': 'ЗН ввода' } },
      { ...placed, ...table, id: 'table', type: 'substation-device', unit: 30, name: 'ПЛК' },
    ];
    await editor.page.evaluate((nodes) => void RED.nodes.import(nodes), nodes);
    await editor.page.evaluate(() => $('#red-ui-notifications').hide());
    await scan('sim', 1);
    const row = editor.tray.locator('label', { hasText: 'Добавить их в подстанцию' });
    assert.match(await row.innerText(), /включит блокировки/);
    assert.equal(await row.locator('input').isChecked(), false);
    await add();
    assert.equal((await stored('sim')).station, undefined);
    await invoke('core:undo');
  });

  it('proposes a sheet when it is made from a bus’s dialog, and picks contacts by their names', async () => {
    await editor.edit('sim');
    await editor.tray.locator('#node-config-input-btn-station-add').click();
    await editor.page.locator('.substation-sheet').waitFor();
    assert.match(await verdict(), /Присоединений: 4\. Ошибок не найдено/);
    await editor.field('name').fill('РП-7');
    await input(0, 'earthingClosed').pressSequentially('зн вв');
    await editor.photograph('station-picker');
    await editor.page.getByRole('option', { name: 'ЗН ввода · Шкаф' }).click();
    await input(0, 'earthingClosed').click();
    await editor.page.getByText('Инверсия').click();
    await editor.page.keyboard.press('Escape');
    await editor.field('localPoint').pressSequentially('дверь');
    for (const key of ['ArrowDown', 'Enter']) await editor.page.keyboard.press(key);
    assert.match(await verdict(), /Ошибок не найдено/);
    assert.equal(await cell(0, 'earthingClosed').innerText(), 'ЗН ввода · Шкаф');
    const drawn = editor.tray.locator('.substation-sheet-diagram [data-bay]');
    assert.deepEqual(
      (await drawn.evaluateAll((bays) => bays.map(({ dataset }) => dataset.bay))).sort(),
      NAMES.toSorted(),
    );
    await editor.photograph('station-dialog');
    await editor.save();
    await editor.settled();
    await editor.save();

    const station = await stored((await stored('sim')).station);
    assert.deepEqual(baysOf(station), [
      ['Ввод 1', 'incomer', '1', 'rs80/11'],
      ['<b>Ф.1/2</b>', 'feeder', '1', 'rs80/12'],
      ['СВ', 'coupler', '1', 'rs80/13'],
      ['Ввод 2', 'incomer', '2', 'rs80/14'],
    ]);
    assert.deepEqual(readSheet(station.sheet).bays[0].contacts, {
      earthingClosed: { point: 'k3201/5/inputs/di3', isInverted: true },
    });
    assert.deepEqual([station.localPoint, station.language], ['device/30/values/door', 'ru']);
    await editor.edit('relay0');
    assert.ok(await editor.tray.getByText('независимо от флажка').isVisible());
    await editor.cancel();
  });

  it('shows each problem of a pasted sheet at its cell, loses nothing, and stays valid', async () => {
    const { station: id } = await stored('sim');
    await editor.edit(id);
    const lines = [
      'Ведомость РП-7',
      'Наименование\tВид\tРеле\tЗемля\tПримечание',
      '=K01\tввод\trs80/11\t!k3201/5/inputs/di3\t"в две\nстроки"',
      'Насос\tмотор\trs80/11\tk3201/5/inputs/di99\t',
      'Чужое\t\trs80/1\t\tс другой подстанции',
    ];
    await paste(input(0, 'name'), `${lines.join('\r\n')}\r\n`);
    assert.match(await verdict(), /Строка 2: Заголовок "Земля" неизвестен/);
    await editor.tray.getByLabel('Что в этом столбце').first().selectOption('Заземлитель включён');
    assert.match(await verdict(), /Ошибок: 4\./);
    await editor.photograph('station-problems');
    const marked = await editor.tray
      .locator('td[data-problem=error]')
      .evaluateAll((cells) =>
        cells.map((one) => `${one.closest('tbody').dataset.index} ${one.dataset.column}`),
      );
    assert.deepEqual(marked, ['1 kind', '1 relay', '1 earthingClosed', '2 relay']);
    assert.match(
      await editor.tray.locator('[data-index="1"]').innerText(),
      /нет точки "k3201\/5\/inputs\/di99"/,
    );

    await editor.tray.locator('[data-index="0"]').getByLabel('Удалить строку').dblclick();
    assert.equal(await input(0, 'name').inputValue(), 'Насос');
    await button('Отменить последнее изменение ведомости').click();
    await editor.tray.locator('[data-index="2"]').getByLabel('Выше').click();
    await button('Добавить их').click();
    await paste(input(3, 'section'), '2\r\n2\t3\r\n');
    const text = await editor.field('sheet').inputValue();
    assert.deepEqual(
      baysOf({ sheet: text }).map(([name, , section]) => `${name} ${section}`),
      ['=K01 1', 'Чужое 1', 'Насос 1', '<b>Ф.1/2</b> 2', 'СВ 2', 'Ввод 2 2'],
    );
    for (const kept of ['Ведомость РП-7\n', '"в две\nстроки"', 'с другой подстанции', 'мотор'])
      assert.ok(text.includes(kept), kept);

    const [{ name, bytes }] = await editor.download(button('Сохранить в CSV'));
    assert.equal(name, 'РП-7.csv');
    await paste(input(0, 'name'), 'name,kind\nOther,feeder');
    await editor.tray
      .locator('input[type=file]')
      .setInputFiles({ name, mimeType: 'text/csv', buffer: bytes });
    await editor.tray.getByText('Прочитан в кодировке UTF-8').waitFor();
    assert.equal(await input(0, 'name').inputValue(), '=K01');
    await editor.save();
    assert.deepEqual(readSheet((await stored(id)).sheet), readSheet(text));
    for (const node of [id, 'sim', 'relay0']) assert.equal(await editor.isValid(node), true);
  });

  it('shows a broken text as text, and 1,000 bays a page at a time', async () => {
    await editor.edit((await stored('sim')).station);
    await paste(input(0, 'name'), 'name,notes\nOne,"old\nTwo,new');
    assert.match(await verdict(), /Строка 2: Не закрыта кавычка/);
    assert.ok(await button('Таблица').isDisabled());
    const rows = Array.from({ length: 1000 }, (_, index) => `Ф.${index},${1 + Math.floor(index / 250)},`);
    const text = `name,section,permit\n${rows.join('\n')}k3201/6/inputs/di1`;
    // In one step, as a paste is: `fill` would enter it line by line.
    await editor.field('sheet').evaluate((box, text) => void $(box).val(text).trigger('input'), text);
    await button('Таблица').click();
    await editor.tray.getByText('Строка 1001, "Ф.999", Разрешение').click();
    await editor.page.keyboard.press('Control+A');
    await editor.page.keyboard.insertText('k3201/5/inputs/di1');
    assert.match(await verdict(), /Присоединений: 1000\./);
    assert.equal(await editor.tray.locator('.substation-sheet-grid tbody').count(), 50);
    await editor.photograph('station-large');
    await editor.cancel();
  });
});
