const assert = require('node:assert/strict');
const { checkAssumptions, MODEL_IDS, MODELS, replayCapture } = require('#src/index');
const { checkPage } = require('#src/diagnostics/check/check-page');
const { Rig } = require('../support/rig');

const contradicted = ({ findings }) =>
  findings.filter(({ verdict }) => verdict === 'contradicted').map(({ id }) => id);
const textOf = ({ html }) => html.split('<body>')[1].replace(/<[^>]*>|&#\d+;/g, ' ');

/** @param spoil gets each request and its number, and gives another reply, null for none, or undefined to leave it */
async function check(id, spoil = () => undefined, { language, actual = id } = {}) {
  const rig = new Rig();
  const device = rig.open(id);
  const simulated = rig.simulator.add(actual, device.unit);
  if (actual === 'rs80') simulated.fault({ stage: 'instantaneous1', reclose: 'fails' });
  if (actual === 'rs83c') simulated.fault({});
  await rig.clock.advance(10_000);
  const { answer } = rig;
  rig.answer = (unit, pdu) => {
    const reply = spoil(pdu, rig.requests.length);
    return reply === undefined ? answer(unit, pdu) : (reply ?? undefined);
  };
  const capture = await rig.run(checkAssumptions(device, { language }));
  return { capture, requests: rig.requests.length };
}

describe('an outage during the check of a device', () => {
  const OUTAGES = {
    silence: () => null,
    'a gateway without its line': (pdu) => Buffer.of(pdu[0] | 0x80, 0x0b),
    'a busy device': (pdu) => Buffer.of(pdu[0] | 0x80, 0x06),
  };
  for (const id of MODEL_IDS) {
    for (const [kind, reply] of Object.entries(OUTAGES)) {
      it(`contradicts nothing of a ${id}, whenever ${kind} begins and ends`, async () => {
        const { capture: whole, requests } = await check(id);
        assert.deepEqual([contradicted(whole), whole.isComplete], [[], true]);
        for (let from = 2; from <= requests; from += Math.ceil(from / 3)) {
          for (const length of [7, Infinity]) {
            const isOut = (number) => number >= from && number < from + length;
            const { capture } = await check(id, (pdu, number) => (isOut(number) ? reply(pdu) : undefined));
            assert.deepEqual(contradicted(capture), [], `${length} requests from ${from}`);
            if (length === Infinity)
              assert.match(capture.summary, /^Contact .* lost, so the check is incomplete/);
          }
        }
      });
    }
  }

  it('contradicts nothing if it covers just the first request', async () => {
    const { capture } = await check('rs80', (_pdu, number) => (number <= 3 ? null : undefined));
    assert.deepEqual([contradicted(capture), capture.isComplete], [[], false]);
  });

  for (const period of [2, 3]) {
    it(`contradicts nothing on a line that loses one reply in ${period}`, async () => {
      const { capture } = await check('rs80', (_pdu, number) => (number % period === 0 ? null : undefined));
      assert.deepEqual(contradicted(capture), []);
    });
  }

  it('is told from a function that the device ignores', async () => {
    const { capture } = await check('rs80', (pdu) => (pdu[0] === 0x20 ? null : undefined));
    assert.deepEqual(contradicted(capture), ['records.faultLength']);
    assert.match(capture.findings[0].detail, /on the line, but did not give the fault journal: no reply/);

    // A capture of an earlier release does not say whether the line worked.
    const exchanges = capture.exchanges.map((exchange) => ({ ...exchange, isPersistent: undefined }));
    assert.deepEqual(contradicted(await replayCapture({ ...capture, exchanges })), []);
  });

  it('does not hide what the device contradicted before it', async () => {
    let isOut = false;
    const { capture } = await check('rs80', (pdu) => {
      isOut ||= pdu[0] === 0x41;
      return isOut ? null : pdu[0] === 0x20 ? Buffer.of(0xa0, 1) : undefined;
    });
    assert.deepEqual(contradicted(capture), ['records.faultLength']);
    assert.match(capture.summary, /contradicts 1 of 11.*incomplete/);
  });
});

describe('the page of a check', () => {
  const TROUBLES = [
    () => undefined,
    (_pdu, number) => (number > 4 ? null : undefined),
    (pdu, number) => (number > 4 ? Buffer.of(pdu[0] | 0x80, 4) : undefined),
  ];
  for (const id of MODEL_IDS) {
    it(`of a ${id} has an overall sentence, titles and sentences, and no code word`, async () => {
      for (const spoil of TROUBLES) {
        for (const language of ['en-US', 'ru']) {
          const { capture } = await check(id, spoil, { language });
          const text = textOf(checkPage(MODELS[id], capture, language));
          assert.ok(text.includes(capture.summary));
          for (const { title, detail } of capture.findings)
            assert.match(`${title}|${detail}`, /^\p{Lu}.+\|\p{Lu}.+\.$/u);
          assert.doesNotMatch(text, /\w\.[a-z]|[a-z][A-Z]|[A-Z]_|null|undefined|NaN|(?<!\bt) = /);
          if (language === 'ru') assert.doesNotMatch(text.replace('Alfalog', ''), /[a-z]{2}|пуск/);
        }
      }
    });
  }

  it('says of another model only that it is not this one', async () => {
    const { capture } = await check('rs80', undefined, { actual: 'rs83c' });
    assert.deepEqual(contradicted(capture), ['rs80.name']);
    assert.match(capture.summary, /not recognised as a РС80: its model is РС83-C/);
  });

  it('keeps the serial number of another model out of the capture', async () => {
    const { capture } = await check('rs80', undefined, { actual: 'alfalog' });
    assert.match(capture.exchanges.find(({ request }) => request.startsWith('040064')).reply, /^041c0{8}/);
  });
});
