const assert = require('node:assert/strict');
const { Editor, launchChromium } = require('./support/editor');
const { NodeRed } = require('./support/node-red');

/** All its relays have the simulator's settings, so none is graded. A bay is named like a setting. */
const stationOf = (id, name) => [
  {
    ...{ id, type: 'substation-station', name },
    sheet: `name,kind,relay\nВвод,incomer,${id}/1\ndelay,feeder,${id}/2`,
  },
  { id: `${id}-bus`, type: 'substation-bus', transport: 'simulator', station: id },
  ...[1, 2].map((unit) => ({
    ...{ id: `${id}-${unit}`, z: 'tab', x: 200, y: 100 * unit, wires: [], type: 'rs80', bus: `${id}-bus` },
    ...{ unit, topic: `${id}/${unit}`, allowWrite: true, closedInput: 'di1' },
  })),
];

describe('grading in the sidebar', () => {
  let red, browser, editor, sidebar;
  before(async () => {
    const flows = [
      { id: 'tab', type: 'tab', label: 'Flow' },
      ...stationOf('a', 'Северная'),
      ...stationOf('b', '<b>Южная'),
    ];
    [red, browser] = await Promise.all([NodeRed.start({ flows }), launchChromium()]);
    editor = await Editor.open(browser, red.url, { language: 'ru' });
    sidebar = await editor.sidebar();
  });
  after(() => Promise.all([browser?.close(), red?.stop()]));
  afterEach(() => assert.deepEqual(editor.problems, []));

  it('prints each station’s report in both languages', async () => {
    const { page } = editor;
    await sidebar.locator('.substation-station-row', { hasText: '<b>Южная' }).getByRole('button').dblclick();
    const report = page.frameLocator('.substation-printout iframe');
    await report.getByText('Нет селективности между «delay» и «Ввод» при междуфазных КЗ.').waitFor();
    assert.equal(await report.locator('header p').innerText(), '<b>Южная');
    await editor.photograph('grading-report');
    await page.getByRole('button', { name: 'English' }).click();
    await report.getByText('“delay” is not graded under “Ввод” for earth faults.').waitFor();
    await page.getByRole('button', { name: 'Закрыть' }).click();
  });

  it('warns among the differences, and offers the write', async () => {
    await sidebar.locator('[data-route="buses/a-bus/rs80/2"]').click();
    await sidebar.locator('[data-choice=settings]').click();
    await sidebar.getByPlaceholder('Фильтр').fill('МТЗ1');
    await sidebar.getByRole('button', { name: 'Изменить' }).click();
    await sidebar.locator('[data-path="overcurrent1.delay"] input').fill('5');
    await sidebar.getByRole('button', { name: 'Отличия' }).click();
    const dialog = editor.page.locator('.substation-differences');
    await dialog.getByText('Нет селективности между «delay» и «Ввод»').waitFor();
    await editor.photograph('grading-differences');
    await dialog.getByRole('button', { name: 'Записать' }).click();
    await dialog.getByText('Записано и проверено').waitFor();
  });
});
