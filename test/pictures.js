// `npm run pictures`: makes every picture in docs/images, from the examples in a real Node-RED.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { setTimeout: sleep } = require('node:timers/promises');
const { inRussian } = require('../dist/tools/demo/russian');
const { Master } = require('./iec104/master');
const { Dashboard, demo, demoWithRelays, PHONE, stationDemo } = require('./system/support/dashboard');
const { Editor, launchChromium } = require('./system/support/editor');
const { press, readExample } = require('./system/support/examples');
const { NodeRed } = require('./system/support/node-red');
const { startSimulator } = require('./system/support/simulator');
const { pastNodes } = require('./system/support/trend-past');

/* global RED -- in the functions that run in the page */

async function photograph(name, subject, options) {
  // Until trays have slid in, and values have come.
  await sleep(1500);
  await subject.screenshot({
    path: join(__dirname, `../docs/images/${name}.png`),
    animations: 'disabled',
    ...options,
  });
}

/** Opens the first bay, and saves the report of its trip. */
async function faultReport(browser, desk, folder, [report, trip, save]) {
  const { page } = desk;
  await desk.part('bay').first().click();
  await desk.part('waveform').waitFor();
  await desk.click(report, desk.part('faults').locator('tr', { hasText: trip }).first());
  const [download] = await Promise.all([page.waitForEvent('download'), page.getByText(save).click()]);
  const sheet = await browser.newPage({ viewport: { width: 820, height: 600 } });
  await sheet.setContent(readFileSync(await download.path(), 'utf8'));
  await photograph(`${folder}fault-report`, sheet, { fullPage: true });
  await sheet.close();
}

async function dashboard(red, browser) {
  await red.deploy(demo());
  const desk = await Dashboard.open(browser, red.url);
  const { page } = desk;
  await desk
    .part('bay', /Closed/)
    .nth(3)
    .waitFor();
  await desk.click('Fault');
  await desk.sees('Horn on');
  await sleep(4000);
  await photograph('alarms', page.locator('.v-card', { has: desk.part('alarm') }).last());
  await faultReport(browser, desk, '', ['Report', 'Overcurrent 1', 'Save the report']);
  await page
    .getByRole('button', { name: /^(Open|Close)$/, disabled: false })
    .first()
    .click();
  await photograph('dashboard-bay', page, { fullPage: true });
  await desk.close();

  const phone = await Dashboard.open(browser, red.url, { viewport: PHONE });
  await phone.part('bay').first().waitFor();
  await photograph('dashboard-phone', phone.page);
  await phone.close();

  await red.deploy(demoWithRelays(32, 'ru'));
  const large = await Dashboard.open(browser, red.url);
  await large
    .part('bay', /Включён/)
    .nth(31)
    .waitFor();
  await photograph('dashboard-32', large.page);
  await large.close();
}

async function trendPicture(browser) {
  const red = await NodeRed.start({ flows: [...demo(), ...pastNodes().nodes] });
  try {
    await press(red, 'past');
    const desk = await Dashboard.open(browser, red.url);
    await desk.part('bay', /Feeder 1.*Closed/).waitFor();
    await desk.click('Fault');
    await desk.part('bay').first().click();
    await desk.page.getByLabel('Points of').selectOption({ label: 'Feeder 2' });
    await desk.page.getByLabel('Point', { exact: true }).selectOption('rs80/2/greatestCurrent');
    await desk.click('Add to the chart');
    await desk.sees('Trips:');
    await desk.click('Week');
    await desk.sees('step 15 min');
    await photograph('dashboard-trend', desk.part('trend'));
    await desk.close();
  } finally {
    await red.stop();
  }
}

/** The first step of the guide to a station, and the demo's sheet. */
async function stationPictures(browser, language) {
  const [folder, trip, section] =
    language === 'ru' ? ['ru/', 'Защита ввода 1', 'Секция 1'] : ['', 'Trip Incomer 1', 'Section 1'];
  // A Node-RED of its own, so that the list holds no alarm of another picture.
  const red = await NodeRed.start({ flows: stationDemo(language) });
  try {
    const desk = await Dashboard.open(browser, red.url);
    await desk.part('station').waitFor();
    await desk.click(trip);
    await desk.part('alarm', section).waitFor();
    await sleep(2000);
    await photograph(`${folder}dashboard`, desk.page);
    await desk.close();
    const editor = await Editor.open(browser, red.url, { language, viewport: { width: 1900, height: 880 } });
    await editor.edit('dash-station');
    await editor.tray.locator('svg').first().waitFor();
    await photograph(`${folder}editor-station`, editor.tray);
    await editor.close();
  } finally {
    await red.stop();
  }
}

/** For the Russian guides. */
async function russianDashboard(red, browser) {
  await red.deploy(demo('ru'));
  const desk = await Dashboard.open(browser, red.url);
  await desk
    .part('bay', /Включён/)
    .nth(3)
    .waitFor();
  await desk.click('КЗ с АПВ');
  await desk.part('alarm', 'МТЗ1').first().waitFor();
  await sleep(4000);
  await photograph('ru/alarms', desk.page.locator('.v-card', { has: desk.part('alarm') }).last());
  await faultReport(browser, desk, 'ru/', ['Протокол', 'МТЗ1', 'Сохранить протокол']);
  await desk.close();
}

const exampleIn = (language, name) =>
  language === 'ru' ? JSON.parse(inRussian(JSON.stringify(readExample(name)))) : readExample(name);

async function inEditor(red, browser, example, work, language = 'en-US') {
  await red.deploy(exampleIn(language, example));
  const editor = await Editor.open(browser, red.url, { language, viewport: { width: 1400, height: 1000 } });
  await work(editor, (name) => editor.tray.getByRole('button', { name, exact: true }).click());
  await editor.close();
}

async function editorPictures(red, browser) {
  await inEditor(red, browser, '01-first-poll', async (editor, click) => {
    await press(red, 'poll-fault');
    await editor.edit('poll-rs80');
    await click('Test');
    await editor.tray.locator('[data-path="primary.ia"]').waitFor();
    await photograph('editor-test', editor.tray);
    await editor.cancel();
    const sidebar = await editor.sidebar();
    await sidebar.locator('[data-path="primary.ia"]').waitFor();
    await photograph('editor-sidebar', editor.page);
    await sidebar.locator('[data-choice=oscillograms]').click();
    await sidebar.locator('.substation-enlarge').click();
    await editor.page.locator('.substation-slot').first().click();
    await editor.page.getByRole('slider', { name: 'Cursor 1' }).waitFor();
    await photograph('editor-viewer', editor.page);
  });
}

/** A new bus to the simulator's command, as in the guide to the first relay. */
async function scanPicture(red, browser, language) {
  const [folder, newBus, scan] = language === 'ru' ? ['ru/', 'Новая шина', 'Найти'] : ['', 'New bus', 'Scan'];
  await red.deploy([]);
  const simulator = await startSimulator(join(__dirname, '..'), ['--port', '5020']);
  try {
    const editor = await Editor.open(browser, red.url, { language, viewport: { width: 1400, height: 1080 } });
    await (await editor.sidebar()).getByRole('button', { name: newBus }).click();
    await editor.settled();
    await editor.field('transport').selectOption('tcp');
    await editor.field('host').fill('127.0.0.1');
    await editor.field('port').fill(simulator.port);
    await editor.tray.getByRole('button', { name: scan, exact: true }).click();
    await editor.tray.getByLabel('К-3201').waitFor();
    await photograph(`${folder}editor-scan`, editor.tray);
    await editor.close();
  } finally {
    await simulator.stop();
  }
}

/** The pictures that the guides have in each language. */
async function guidePictures(red, browser, language) {
  const folder = language === 'ru' ? 'ru/' : '';
  const open = (example, work) => inEditor(red, browser, example, work, language);
  await scanPicture(red, browser, language);
  await open('05-settings-backup-and-drift', async (editor) => {
    const flows = exampleIn(language, '05-settings-backup-and-drift');
    await red.deploy(flows.map((node) => (node.type === 'rs80' ? { ...node, allowWrite: true } : node)));
    await editor.page.reload();
    await editor.page.locator('.red-ui-flow-node').first().waitFor();
    const sidebar = await editor.sidebar();
    await sidebar.locator('[data-choice=settings]').click();
    await sidebar.locator('.substation-settings .fa-pencil').click();
    await sidebar.locator('.substation-tree summary').nth(1).click();
    await sidebar.locator('[data-path="overcurrent1.pickup"] input').fill('8');
    await sidebar.locator('[data-path="overcurrent1.delay"] input').fill('0.5');
    await sidebar.locator('.substation-edit-bar .primary').click();
    await editor.page.locator('.substation-write button').waitFor();
    await photograph(`${folder}editor-settings`, editor.page, {
      clip: { x: 290, y: 0, width: 1110, height: 760 },
    });
  });
  await open('13-relay-and-meter', async (editor) => {
    await editor.edit('meter-meter');
    await editor.tray.locator('.substation-test-button').click();
    await editor.tray
      .getByText(/^2[\d.]+ [VВ]$/)
      .last()
      .evaluate((value) => value.scrollIntoView({ block: 'center' }));
    await photograph(`${folder}editor-table`, editor.tray);
    const table =
      language === 'ru'
        ? 'Имя;Адрес;Множитель\nНапряжение;1;01.окт\nТок A;2;н/д\nТок B;3;н/д\nЧастота;4;0,01\nИтого;4;'
        : 'Name;Address;Scale\nVoltage;1;01.Oct\nCurrent A;2;n/a\nCurrent B;3;n/a\nFrequency;4;0.01\nTotal;4;';
    await editor.field('addressing').selectOption('wire');
    await editor.field('table').fill(table);
    await editor.settled();
    await editor.tray.locator('[data-list=leftOut] button').first().click();
    await editor.settled();
    await photograph(`${folder}editor-table-remarks`, editor.tray.locator('.substation-preview'));
  });
  await open('14-dispatch-centre', async (editor) => {
    await editor.edit((await editor.flows()).find(({ type }) => type === 'substation-iec104').id);
    // Only then is the port its own.
    await editor.tray.locator('.substation-link .fa-chain-broken').waitFor();
    const master = await Master.connect(await editor.field('port').inputValue().then(Number));
    await master.start();
    await editor.tray.locator('[data-state=good]').first().waitFor();
    await photograph(`${folder}editor-iec104`, editor.tray);
    master.close();
  });
  for (const example of ['05-settings-backup-and-drift', '02-alarms', '10-many-sites-centre', '15-history']) {
    await open('01-first-poll', async ({ page }) => {
      // Imported and not deployed, so that nothing looks for a broker.
      await page.evaluate(
        (nodes) => RED.workspaces.show(RED.nodes.import(nodes).workspaces[0].id),
        exampleIn(language, example),
      );
      await page.evaluate(() =>
        ['sidebar', 'palette'].forEach((part) => RED.actions.invoke(`core:toggle-${part}`, false)),
      );
      await photograph(`${folder}example-${example.slice(0, 2)}`, page, {
        clip: {
          x: 0,
          y: 48,
          width: language === 'ru' ? 1400 : 1200,
          height: example === '02-alarms' ? 720 : 560,
        },
      });
    });
  }
}

async function main() {
  const [red, browser] = await Promise.all([NodeRed.start({ flows: [] }), launchChromium()]);
  try {
    for (const language of ['en-US', 'ru']) await stationPictures(browser, language);
    await dashboard(red, browser);
    await trendPicture(browser);
    await russianDashboard(red, browser);
    await editorPictures(red, browser);
    for (const language of ['en-US', 'ru']) await guidePictures(red, browser, language);
  } finally {
    await Promise.all([browser.close(), red.stop()]);
  }
}

main();
