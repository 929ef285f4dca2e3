const assert = require('node:assert/strict');
const { backupSource, deviceSource, otherDeviceIn, readSettings, settingSheet } = require('#src/index');
const { Rig } = require('../support/rig');

const headingOf = ({ html }) => html.match(/<header>.*<\/header>/s)[0].replace(/(<[^>]*>\s*)+/g, '|');

async function simulated(id = 'rs80') {
  const rig = new Rig();
  const { device } = rig.simulate(id);
  const backup = await rig.run(readSettings(device));
  const live = (options) => rig.run(deviceSource(device, options));
  const copy = (header, more) =>
    backupSource(device.model, { ...backup, backup: { model: id, ...header }, ...more });
  return { rig, model: device.model, live, copy };
}

describe('a comparison with another device’s backup', () => {
  const names = { station: 'Riverside', feeder: 'Feeder 9' };

  it('says so, and is headed by the device that was read', async () => {
    const { model, live, copy } = await simulated();
    const sources = [copy({ serialNumber: 8009, unit: 9 }, { names }), await live()];
    const page = settingSheet(model, sources);
    assert.equal(
      page.otherDevice,
      'This is another device’s backup. Serial number: 8009 in the backup, 8001 in the device.',
    );
    assert.ok(page.html.includes(page.otherDevice));
    assert.match(headingOf(page), /\|ПС Северная · Фидер 1\|.*serial number 8001\|/);
    assert.match(settingSheet(model, sources, 'ru').otherDevice, /в копии — 8009, в устройстве — 8001/);
    assert.deepEqual(otherDeviceIn(model, sources.toReversed()), otherDeviceIn(model, sources));
  });

  it('is certain only by serial numbers, which outweigh addresses and names', async () => {
    const { model, live, copy } = await simulated();
    const device = await live();
    const certainty = (...given) => otherDeviceIn(model, [copy(...given), device])?.isCertain;
    assert.equal(certainty({ serialNumber: 8009, unit: 1 }), true);
    assert.equal(certainty({ serialNumber: 8001, unit: 9 }, { names }), undefined);
    assert.equal(certainty({ unit: 9 }), false);
    assert.equal(certainty({ unit: 1 }, { names }), false);
    assert.equal(certainty({}, { names: { feeder: 'Фидер 1' } }), undefined);
  });

  it('doubts a backup from another line, unless the serial numbers agree', async () => {
    const { model, live, copy } = await simulated('k3201');
    const device = await live();
    const page = settingSheet(model, [copy({ unit: device.unit, line: 'COM7' }), device]);
    assert.match(
      page.otherDevice,
      /^This may be another device’s backup\. Line: COM7 in the backup, the test line in/,
    );
    assert.equal(otherDeviceIn(model, [copy({ line: device.line }), device]), undefined);
    assert.equal(otherDeviceIn(model, [copy({ line: 'COM7' }), copy({ line: 'COM8' })]).isCertain, false);
    const relay = await simulated();
    const moved = relay.copy({ serialNumber: 8001, line: 'COM7' });
    assert.equal(otherDeviceIn(relay.model, [moved, await relay.live()]), undefined);
  });

  it('names both devices of two backups', async () => {
    const { model, copy } = await simulated();
    const page = settingSheet(model, [copy({ serialNumber: 1 }), copy({ serialNumber: 2 }, { names })]);
    assert.match(page.otherDevice, /two different devices. Serial number: 1 and 2/);
    assert.match(headingOf(page), /Фидер 1 \/ Riverside · Feeder 9/);
  });
});

describe('a setting sheet', () => {
  it('is dated also where no device was read, and takes the user’s name for a device without one', async () => {
    const { model, live, copy } = await simulated('k3201');
    assert.match(headingOf(settingSheet(model, [copy({ unit: 5 })])), /address 5\|\d{4}-\d\d-\d\d \d\d:/);
    assert.match(headingOf(settingSheet(model, [await live({ name: 'Doors' })])), /\|Doors\|/);
  });

  it('says when a backup was read, so that old settings do not pass for today’s', async () => {
    const { model, copy } = await simulated();
    const { html } = settingSheet(model, [copy({ readAt: '2024-06-15T12:00:00Z' })]);
    assert.match(html, /<td>Backup, 2024-06-1[56] /);
  });

  it('shares its file name with no other page', async () => {
    const { rig, model, live, copy } = await simulated();
    const first = await live();
    await rig.clock.advance(1000);
    const pages = [
      settingSheet(model, [first]),
      settingSheet(model, [first], 'ru'),
      settingSheet(model, [await live()]),
      ...[1, 2].map((serialNumber) => settingSheet(model, [copy({ unit: 1, serialNumber })])),
    ];
    assert.equal(new Set(pages.map(({ filename }) => filename)).size, pages.length);
    for (const { filename } of pages)
      assert.match(filename, /^rs80-1_settings_\d{4}-\d\d-\d\d-\d{6}-\d+\.html$/);
  });
});
