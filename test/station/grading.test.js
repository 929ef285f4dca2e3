const assert = require('node:assert/strict');
const { Commander } = require('#src/commands/commander');
const { previewWrite } = require('#src/commands/settings/preview');
const { readStationSettings, settingReport } = require('#src/station/grading/report');
const { gradingWarnings } = require('#src/station/grading/warnings');
const { layoutOf, readSheet } = require('#src/station/sheet/sheet');
const { lacking } = require('../reports/support');
const { LiteralRelay } = require('../support/literal-relay');
const { Rig } = require('../support/rig');

const SHEET = 'name,kind,relay\nIncomer,incomer,1\n<b>Ф.1/2,feeder,2';
const plain = (text) => text.replaceAll('\u00a0', ' ');

/** A relay with only МТЗ1 on, from the manual's addresses. KL1 opens the breaker for МТЗ1 and ЗНЗ1. */
function literal(ratio, pickup, delay, more = {}) {
  const relay = new LiteralRelay('rs80');
  const words = {
    0x15: [100, 1, 2000],
    0x50: [ratio, 25, 100],
    0xa4: 0x0900,
    0x100: [1, 0, pickup, delay],
    ...more,
  };
  for (const [address, values] of Object.entries(words))
    relay.registers.set('holding', Number(address), values);
  return relay;
}

/** The sheet's relays are units, counted from 1. */
function stationOf(relays, text = SHEET) {
  const rig = new Rig();
  rig.answer = (unit, pdu) => {
    if (pdu[0] !== 6) return relays[unit - 1]?.answer(pdu);
    relays[unit - 1].registers.set('holding', pdu.readUInt16BE(1), pdu.readUInt16BE(3));
    return pdu;
  };
  const sheet = readSheet(text);
  const layout = layoutOf(sheet);
  const devices = relays.map((_, index) => rig.open('rs80', { unit: index + 1 }));
  const station = {
    ...{ name: 'North', layout, problems: sheet.problems },
    relayOf: (name) => ({ device: devices[layout.find((bay) => bay.name === name).relay - 1] }),
    bayOf: ({ unit }) => layout.find(({ relay }) => Number(relay) === unit),
  };
  const commanders = devices.map((device) =>
    Object.assign(new Commander(device, { allowWrite: true }), {
      adviser: (comparison) => gradingWarnings(station, device, comparison),
    }),
  );
  const read = (options) =>
    readStationSettings(station, { signal: new AbortController().signal, ...options });
  const report = async (language = 'en-US', options) => settingReport(await rig.run(read(options)), language);
  const warnings = async (unit, payload, options) => {
    const result = await rig.run(commanders[unit - 1].writeSettings(payload, options));
    return (result.warnings ?? []).map(({ path, message }) => `${path}: ${plain(message)}`);
  };
  return { rig, devices, commanders, read, report, warnings };
}

const graded = () => [literal(200, 400, 100), literal(40, 750, 50)];

describe('a station’s setting report', () => {
  it('flags a feeder at 1600 A and 5 s under an incomer at 300 A and 0.3 s', async () => {
    const { report } = stationOf([literal(40, 750, 30), literal(400, 400, 500)]);
    const page = await report();
    assert.deepEqual(
      page.findings.map((finding) => ({ ...finding, message: plain(finding.message) })),
      [
        {
          ...{ kind: 'notGraded', bay: '<b>Ф.1/2', backup: 'Incomer', current: 'phase' },
          message:
            '“<b>Ф.1/2” is not graded under “Incomer” for phase faults. From 300 A to 1600 A, “Incomer” trips after 0.3 s (Overcurrent 1), and “<b>Ф.1/2” does not trip. From 1600 A up, “Incomer” trips after 0.3 s (Overcurrent 1), and “<b>Ф.1/2” after 5 s (Overcurrent 1).',
          ranges: [
            { from: 300, to: 1600 },
            { from: 1600, to: null },
          ],
        },
      ],
    );
    assert.doesNotMatch(page.html, /<b>Ф/);
    assert.deepEqual(lacking(page, ['Overcurrent 1 | trips | 1600 A | 4 A × 400 | 5 s | ']), []);
    const russian = await report('ru');
    assert.deepEqual(lacking(russian, ['МТЗ1 | на отключение | 300 А | 7,5 А × 40 | 0,3 с | ']), []);
    assert.doesNotMatch(russian.html.split('<body>')[1].replace(/<[^>]*>|Incomer|North/g, ''), /[a-z]{3}/);
  });

  it('finds nothing in a graded station, though the feeder’s secondary pickup is the higher', async () => {
    const { report } = stationOf(graded());
    const { findings, pairs } = await report();
    assert.deepEqual(findings, []);
    assert.deepEqual(pairs, [{ bay: '<b>Ф.1/2', backup: 'Incomer', phase: 'graded', earth: 'noBackup' }]);
    assert.match(plain((await report('en-US', { margin: 0.6 })).findings[0].message), /less than 0.6 s/);
  });

  it('judges earth faults apart, by the transformer that feeds 3I0', async () => {
    const earth = (delay) => ({ 0x140: [1, 0, 50, delay, 0, 1] });
    const relays = [literal(200, 400, 100, earth(100)), literal(40, 750, 50, earth(50))];
    const { report } = stationOf(relays);
    assert.equal((await report()).pairs[0].earth, 'graded');
    relays[1].registers.set('holding', 0x14, 0b1000);
    const [{ current, ranges }, ...others] = (await report()).findings;
    assert.deepEqual([current, ranges, others], ['earth', [{ from: 12.5, to: 20 }], []]);
  });

  it('never calls graded what it could not judge', async () => {
    const cases = [
      [
        literal(40, 750, 50, { 0x104: 1 }),
        /inverse curve \(normal inverse\), for which the manual gives no formula/,
      ],
      [literal(0, 750, 50), /its CT ratio, has no valid value/],
      [literal(40, 750, 50, { 0x101: 102 }), /when DI2 inverted blocks it/],
      [undefined, /could not be read/],
      [new LiteralRelay('rs83c'), /could not be read/],
    ];
    for (const [feeder, text] of cases) {
      const { findings, pairs } = await stationOf([graded()[0], feeder]).report();
      assert.deepEqual([pairs[0].phase, ...findings.map(({ kind }) => kind)], ['notJudged', 'notJudged']);
      assert.match(findings[0].message, text);
    }
  });

  it('names a bay without a relay, a source or a tripping stage, and a bad sheet', async () => {
    const sheet = 'name,kind,relay,section\nI,incomer,1,1\nA,feeder,,1\nB,feeder,2,9\nB,busbar,,1';
    const { findings } = await stationOf([literal(200, 400, 100, { 0xa4: 0 }), graded()[1]], sheet).report();
    const expected = [/No stage of “I” opens/, /“A”.*names no relay/, /“B”.*no incomer/, /sheet has errors/];
    assert.equal(findings.length, expected.length);
    expected.forEach((text, index) => assert.match(findings[index].message, text));
  });

  it('reads five short runs of a relay, lets polls go first, and can be cancelled', async () => {
    const { rig, devices, read, report } = stationOf(graded());
    await Promise.all([report(), ...devices.map((device) => device.readState())]);
    const sent = () => rig.requests.splice(0).map(({ unit, pdu }) => `${unit}:${pdu.toString('hex', 1)}`);
    sent();
    await report();
    assert.deepEqual(sent().slice(0, 6), [
      '1:00140004',
      '1:00500002',
      '1:00a30012',
      '1:00dc0001',
      '1:0100005c',
      '2:00140004',
    ]);
    const ending = new AbortController();
    const cancelled = assert.rejects(read({ signal: ending.signal }), { code: 'CLOSED' });
    await rig.run(devices[1].readState({ priority: 'poll' }));
    assert.ok(sent().filter((request) => request.startsWith('1:')).length <= 2);
    ending.abort();
    await rig.run(cancelled);
  });
});

describe('a write of settings in a station', () => {
  it('warns when either relay or a CT ratio spoils the grading, and is still written', async () => {
    const writes = [
      [2, 'overcurrent1.delay', 0.9, 0x103, 90],
      [1, 'overcurrent1.pickup', 1, 0x102, 100],
      [1, 'ratios.ct', 50, 0x50, 50],
    ];
    for (const [unit, path, value, address, word] of writes) {
      const relays = graded();
      const { warnings } = stationOf(relays);
      const tried = await warnings(unit, { [path]: value }, { dryRun: true });
      assert.notEqual(relays[unit - 1].registers.get('holding', address), word);
      assert.match(tried.join('\n'), new RegExp(`^${path}: “<b>Ф.1/2” is not graded under “Incomer”.*$`));
      assert.deepEqual(await warnings(unit, { [path]: value }), tried);
      assert.equal(relays[unit - 1].registers.get('holding', address), word);
    }
  });

  it('is silent when it mends the grading, and asks no other relay about a name', async () => {
    const { rig, warnings } = stationOf([literal(40, 750, 30), literal(400, 400, 500)]);
    assert.deepEqual(await warnings(2, { 'names.feeder': 'F' }), []);
    assert.ok(rig.requests.every(({ unit }) => unit === 2));
    assert.deepEqual(await warnings(2, { overcurrent1: { pickup: 0.5, delay: 0.1 } }, { dryRun: true }), []);
  });

  it('of two relays at once warns of what both leave', async () => {
    const { rig, commanders } = stationOf(graded());
    const writes = [0.8, 0.7].map((delay, index) =>
      commanders[index].writeSettings({ overcurrent1: { delay } }),
    );
    for (const { warnings } of await rig.run(Promise.all(writes)))
      assert.match(warnings[0].message, /not graded/);
  });

  it('goes out before a silent relay is asked, and does not wait for one that is known to be offline', async () => {
    const { rig, warnings } = stationOf([undefined, graded()[1]]);
    assert.match(
      (await warnings(2, { 'overcurrent1.delay': 0.4 }))[0],
      /“Incomer” is not judged.*could not be read/,
    );
    assert.ok(
      rig.requests.findIndex(({ pdu }) => pdu[0] === 6) < rig.requests.findIndex(({ unit }) => unit === 1),
    );
    await warnings(2, { 'overcurrent1.delay': 0.3 });
    rig.requests.length = 0;
    assert.match((await warnings(2, { 'overcurrent1.delay': 0.2 }))[0], /is offline/);
    assert.ok(rig.requests.every(({ unit }) => unit === 2));
  });

  it('waits 10 s at most for many silent relays', async () => {
    const rows = Array.from({ length: 20 }, (_, index) => `F${index},feeder,${index + 2}`);
    const sheet = ['name,kind,relay', 'I,incomer,1', ...rows].join('\n');
    const { rig, warnings } = stationOf([graded()[0], ...rows.map(() => undefined)], sheet);
    const start = rig.clock.now();
    const texts = await warnings(1, { 'overcurrent1.delay': 2 });
    assert.ok(rig.clock.now() - start < 11_000);
    assert.equal(texts.length, 20);
    assert.match(texts.at(-1), /“F19” is not judged.*not read in time/);
  });

  it('is not refused because another relay has gone offline since its preview', async () => {
    const relays = graded();
    const { rig, devices, commanders, warnings } = stationOf(relays);
    const payload = { 'overcurrent1.delay': 5 };
    const preview = await rig.run(previewWrite(devices[1], payload, commanders[1].adviser));
    assert.match(preview.warnings[0].message.ru, /Нет селективности/);
    relays[0] = undefined;
    assert.match((await warnings(2, payload))[0], /not judged/);
  });
});
