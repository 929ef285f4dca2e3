const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { checkAssumptions, MODEL_IDS, replayCapture } = require('#src/index');
const { SIMULATOR_COMMANDS } = require('#src/simulator/commands');
const { Rig } = require('../support/rig');

const FOLDER = join(__dirname, '../fixtures/captures');
const asJson = (value) => JSON.parse(JSON.stringify(value));
const verdictsOf = ({ findings }) => Object.fromEntries(findings.map(({ id, verdict }) => [id, verdict]));
const bytesOf = ({ exchanges }) => Buffer.from(exchanges.map(({ reply = '' }) => reply).join(''), 'hex');

async function check(model, { prepare, ...options } = {}) {
  const rig = new Rig({ transport: 'tcp', host: 'gateway.example' });
  const { device, simulated } = rig.simulate(model);
  prepare?.(simulated, rig);
  await rig.clock.advance(5000);
  return { rig, simulated, capture: await rig.run(checkAssumptions(device, options)) };
}

describe('the check of a device', () => {
  for (const model of MODEL_IDS) {
    it(`${model}: only reads, and its file replays to the same findings`, async () => {
      const { rig, capture } = await check(model);
      assert.deepEqual(
        rig.requests.filter(({ pdu }) => [5, 6, 15, 16].includes(pdu[0])),
        [],
      );
      assert.ok(Object.values(verdictsOf(capture)).includes('confirmed'));
      assert.deepEqual((await replayCapture(asJson(capture))).findings, capture.findings);
    });
  }

  it('keeps names, the serial number and the host only when asked', async () => {
    const prepare = (relay) => SIMULATOR_COMMANDS.setSettings(relay, { 'names.station': 'Riverside' });
    const traces = ({ capture }) => [
      JSON.stringify(capture).includes('Riverside') || bytesOf(capture).includes('Riverside'),
      capture.readings.identity.serialNumber === 8001,
      'link' in capture.capture,
    ];
    assert.deepEqual(traces(await check('rs80', { prepare })), [false, false, false]);
    assert.deepEqual(traces(await check('rs80', { prepare, identifying: true })), [true, true, true]);
  });

  it('says what a device contradicts', async () => {
    const prepare = (_relay, rig) => {
      const { answer } = rig;
      rig.answer = (unit, pdu) =>
        pdu[0] === 0x20 && pdu[4] > 0 ? Buffer.from('2000030a0102', 'hex') : answer(unit, pdu);
      _relay.fault();
    };
    const { capture } = await check('rs80', { prepare });
    assert.deepEqual(
      [capture.findings[0].id, capture.findings[0].verdict],
      ['records.faultLength', 'contradicted'],
    );
  });
});

describe('a stored capture', () => {
  for (const name of readdirSync(FOLDER)) {
    it(`${name} is still read as it was`, async () => {
      const capture = JSON.parse(readFileSync(join(FOLDER, name), 'utf8'));
      const replayed = await replayCapture(capture);
      assert.deepEqual(asJson(replayed.readings), capture.readings);
      assert.deepEqual(verdictsOf(replayed), verdictsOf(capture));
    });
  }
});
