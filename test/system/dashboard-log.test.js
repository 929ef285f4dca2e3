const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');
const { eventually } = require('../support/wait');
const { Dashboard, demo, PHONE } = require('./support/dashboard');
const { launchChromium } = require('./support/editor');
const { press } = require('./support/examples');
const { NodeRed } = require('./support/node-red');

const FLOOD = `for (let count = 0; count < 500; count++)
  node.send({ topic: 'k3201/8/pulses/di3', payload: { point: 'pulses.di3', value: true, label: 'Импульс DI3', severity: 'info' } });`;

// A fault has the time of the poll that led to it, which a later record can pass. So the test makes the polls.
const CHANGES = { 'dash-bus': { timezone: 'Asia/Almaty' }, 'dash-feeder1': { interval: 0 } };

describe('the dashboard’s log, in Russian, on a host in UTC with its bus in Almaty', () => {
  let nodeRed, browser, desk;
  const node = (id, type, target, more) => ({
    id,
    type,
    z: 'dash-tab',
    x: 1,
    y: 1,
    wires: [[target]],
    ...more,
  });
  const rows = () => desk.part('log').locator('tbody tr');
  const faults = () => rows().filter({ hasText: 'получено' });

  before(async () => {
    const props = [
      { p: 'command', v: 'fault', vt: 'str' },
      { p: 'payload', v: '{"reclose":"fails"}', vt: 'json' },
    ];
    const flows = [
      ...demo('ru').map((one) => ({ ...one, ...CHANGES[one.id] })),
      node('poll', 'inject', 'dash-feeder1', { props: [] }),
      node('reclose', 'inject', 'dash-sim-first', { props }),
      node('flood', 'inject', 'pulses', { props: [] }),
      node('pulses', 'function', 'dash-log', { func: FLOOD, outputs: 1 }),
    ];
    nodeRed = await NodeRed.start({ flows, env: { TZ: 'UTC' } });
    browser = await launchChromium();
    desk = await Dashboard.open(browser, nodeRed.url, { locale: 'ru' });
    await press(nodeRed, 'poll');
    await desk.part('bay', /Фидер 1\s*[\d,]+ А/).waitFor();
    await press(nodeRed, 'reclose');
    await sleep(4000);
    await press(nodeRed, 'poll');
    await eventually(async () => (await faults().count()) === 4, 20_000);
  });

  after(async () => {
    await browser?.close();
    await nodeRed?.stop();
  });

  it('has each record of a failed reclosure at the relay’s time, in order, and all rows in one zone', async () => {
    const saving = desk.page.waitForEvent('download');
    await desk.click('Экспорт CSV');
    const text = readFileSync(await (await saving).path(), 'utf8');
    const lines = text
      .trimEnd()
      .split('\r\n')
      .slice(1)
      .map((line) => line.split(';'));
    for (const [time] of lines) assert.ok(Math.abs(Date.parse(`${time}+05:00`) - Date.now()) < 120_000, time);
    const records = lines.filter((cells) => cells[4] === 'Авария');
    const times = records.map(([time]) => time);
    assert.deepEqual([new Set(times).size, times], [4, times.toSorted()]);
    assert.ok(
      records.every((cells) => cells.at(-1) > cells[0]),
      'each was received after it happened',
    );
    const shown = await faults().locator('td:first-child').allTextContents();
    assert.deepEqual(shown.map((cell) => cell.slice(0, 23)).reverse(), times);
  });

  it('keeps the trip in view while an input floods the log, also on a phone', async () => {
    await press(nodeRed, 'flood');
    await desk.sees('Частые события показаны не все');
    assert.deepEqual(
      [await rows().filter({ hasText: 'Импульс DI3' }).count(), await faults().count()],
      [4, 4],
    );
    await desk.page.setViewportSize(PHONE);
    await eventually(async () => (await desk.overflowing()).length === 0);
    assert.deepEqual(desk.problems, []);
  });
});
