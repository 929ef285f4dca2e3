const assert = require('node:assert/strict');
const { backupSource, deviceSource, MODEL_IDS, readSettings, settingSheet } = require('#src/index');
const { flatten } = require('#src/support/tree');
const { Rig } = require('../support/rig');
const { lacking, rowsOf } = require('./support');

async function simulated(id = 'rs80') {
  const rig = new Rig();
  const { device, simulated: unit } = rig.simulate(id);
  const { model } = device;
  const backup = await rig.run(readSettings(device));
  const live = () => rig.run(deviceSource(device));
  const compare = (...backups) =>
    settingSheet(
      model,
      backups.map((one) => backupSource(model, one)),
    );
  return { model, unit, backup, live, compare };
}
const marked = (page) => [...new Set(rowsOf(page).filter((row) => row.startsWith('≠')))];

describe('the setting sheet', () => {
  for (const id of MODEL_IDS) {
    it(`of ${id} has a line for every setting, and its backup does not differ from it`, async () => {
      const { model, backup, live } = await simulated(id);
      const page = settingSheet(model, [backupSource(model, JSON.stringify(backup)), await live()], 'ru');
      const count = flatten({ ...backup, backup: {} }).length;
      assert.deepEqual([page.differences, page.html.match(/<tr class="">/g).length], [0, count]);
    });
  }

  it('gives secondary and primary values, in words', async () => {
    const { model, live } = await simulated();
    const source = await live();
    const english = ['Pickup | 7.5 A | 300 A', 'Pickup | 0.2 A | 6 A', 'Voltage pickup | 15 V | 900 V'];
    assert.deepEqual(lacking(settingSheet(model, [source]), english), []);
    const russian = settingSheet(model, [source], 'ru');
    assert.deepEqual(lacking(russian, ['I сраб. | 7,5 А | 300 А', 'Характеристика | независимая']), []);
    assert.doesNotMatch(rowsOf(russian).join(), /[a-z]{3}/);
  });

  it('has Russian words for every choice of a РС80', async () => {
    const { settings } = (await simulated()).model;
    const options = require('#src/registers/description')
      .fieldsOf(settings.fields)
      .flatMap((field) => require('#src/registers/words').optionsOf(field, 'ru'));
    assert.deepEqual(
      options.filter(({ value, word }) => typeof value === 'string' && !word),
      [],
    );
  });

  it('takes the phase CT for a calculated 3I0, and shows both cases for a backup', async () => {
    const { model, unit, backup, live, compare } = await simulated();
    unit.image.store('holding', 0x14, [0x08]);
    assert.deepEqual(lacking(settingSheet(model, [await live()]), ['Pickup | 0.2 A | 8 A']), []);
    const both = 'Pickup | 0.2 A | 6 A if 3I0 is measured; 8 A if 3I0 is calculated';
    assert.deepEqual(lacking(compare(backup), [both]), []);
  });

  it('marks what differs, also in primary values alone, and not what is only written otherwise', async () => {
    const { backup, compare } = await simulated();
    const edited = structuredClone(backup);
    edited.ratios.vt0 = 100;
    Object.assign(edited.overcurrent1, { pickup: '7,50', enabled: 'да', delay: 0.5 });
    edited.relays.kl1.signals.reverse();
    edited.loadJournal.start = '2026-01-01T12:00:00.000+00:00';
    delete edited.clock;
    const page = compare(backup, edited);
    assert.deepEqual(marked(page), [
      '≠ Residual VT | 60 | 100',
      '≠ Delay | 0.3 s | 0.5 s',
      '≠ Voltage pickup | 15 V | 900 V | 15 V | 1500 V',
    ]);
    assert.deepEqual([page.differences, page.uncompared], [4, 1]);
  });

  it('gives no primary value without a ratio', async () => {
    const { compare } = await simulated();
    assert.deepEqual(lacking(compare({ 'overcurrent1.pickup': 5 }), ['Pickup | 5 A | —']), []);
  });

  it('keeps a backup’s text and title as text', async () => {
    const { model } = await simulated();
    const text = '</title><script>';
    const page = settingSheet(model, [backupSource(model, { 'names.feeder': text }, { title: text })]);
    assert.deepEqual(lacking(page, [`Source | ${text}`, `Feeder | ${text}`]), []);
    assert.doesNotMatch(page.html, /<script/);
  });

  it('names the file that is no backup of this model', async () => {
    const { model } = await simulated();
    for (const [backup, message] of [
      [{ backup: { model: 'k3201' } }, /^old.json: .*"k3201"/],
      [{ 'ratios.cd': 5 }, /^old.json: .*nearest is "ratios.ct"/],
      [{}, /^old.json: .*no settings/],
    ]) {
      assert.throws(() => backupSource(model, backup, { title: 'old.json' }), { code: 'BAD_INPUT', message });
    }
  });
});
