const assert = require('node:assert/strict');
const fc = require('fast-check');
const { downloadOscillogram, listOscillograms, Poller, SubstationError, waveformOf } = require('#src/index');
const { bytes, hexOf } = require('../support/bytes');
const { LiteralRelay, oscillogram } = require('../support/literal-relay');
const { range, Scene } = require('./support');

const isSamples = (pdu) => pdu[0] === 0x41 && pdu[1] > 0;

describe('oscillograms', () => {
  let scene, lastTag;
  /** Each sample holds its recording's tag in Ia and its own index in Ib. */
  const add = (count = 100, seconds) => {
    const tag = ++lastTag;
    scene.relay.slots.add(oscillogram(seconds ?? 60 * tag, count, (index) => [tag, index]));
  };
  /** Fails for a recording that is mixed or out of step. */
  const tagOf = ({ header, analog: { ia, ib } }) => {
    assert.equal(ia.counts.length, header.sampleCount);
    assert.ok(ia.counts.every((tag, index) => tag === ia.counts[0] && (ib.counts[index] & 0xffff) === index));
    return ia.counts[0];
  };
  const tags = () => scene.items.map(tagOf);
  const begin = (options) => ([scene, lastTag] = [new Scene('rs80 oscillograms', options), 0]);
  beforeEach(() => begin());

  it('decodes a header and a sample from literal bytes', async () => {
    const header = '0E 10 00 28 00 1E 00 3C 00 64 00 C8 19 0B 1E 17 3B 3A 07 00 00 82 08 00';
    const sample = bytes('04 B0 FA 7A 02 C3 02 C3 FF E7 FF F8 02 80 08 00 04 00');
    scene.relay.slots.add({ header: [...bytes(header)], count: 3600, sample: () => [] });
    add();
    scene.rig.answer = (_unit, pdu) => {
      const reply = scene.relay.answer(pdu);
      if (hexOf(pdu) === '41 0D 02 01 2B') sample.copy(reply, 5 + 18);
      return reply;
    };
    const recording = await scene.rig.run(downloadOscillogram(scene.device, 2));
    const { time, start, source, label, sampleRate, sampleCount, calculated, analog, digital } = waveformOf(
      recording,
      'secondary',
    );
    assert.deepEqual(
      [time, start, source, label, sampleRate, sampleCount, calculated],
      [
        '2025-11-30T23:59:58.070+02:00',
        '2025-11-30T23:59:57.870+02:00',
        'inputs.di2',
        'Input DI2',
        1200,
        3600,
        { ib: true, i0: false },
      ],
    );
    const at300 = (traces) => Object.values(traces).map((trace) => trace[300]);
    assert.deepEqual(at300(analog), [-14.14, 7.07, 7.07, -0.25, -0.8]);
    assert.deepEqual(at300(waveformOf(recording, 'primary').analog), [-565.6, 282.8, 282.8, -7.5, -48]);
    assert.deepEqual(
      Object.keys(digital).filter((point) => digital[point][300]),
      ['inputs.di2', 'relays.deshunt', 'pickup.overcurrent2', 'autorecloseReady'],
    );
  });

  for (const firstSample of [0, 1]) {
    for (const refusesOutOfRange of [true, false]) {
      it(`finds that samples count from ${firstSample}, by ${refusesOutOfRange ? 'a refusal' : 'zeros'}`, async () => {
        Object.assign(scene.relay, { firstSample, refusesOutOfRange });
        for (const count of [1, 13, 833]) add(count);
        await scene.check();
        assert.deepEqual(tags(), [1, 2, 3]);
      });
    }
  }

  it('delivers each once, oldest first, under the ids that the list shows, and then idles on three requests', async () => {
    for (const count of [2, 0, 2, 1]) {
      for (let added = 0; added < count; added++) add();
      await scene.start();
      await scene.check();
    }
    assert.deepEqual([tags(), scene.gaps], [range(1, 5), []]);
    const listed = await scene.rig.run(listOscillograms(scene.device));
    assert.deepEqual(
      listed.map(({ slot, id }) => [slot, id]),
      [1, 2, 3].map((slot) => [slot, scene.items.at(-slot).header.id]),
    );
    assert.equal((await scene.check()).length, 3);
  });

  it('tells of recordings that were pushed out unseen', async () => {
    add();
    await scene.check();
    range(1, 4).forEach(() => add());
    await scene.check();
    assert.deepEqual([tags(), scene.gaps], [[1, 3, 4, 5], ['overwritten']]);
  });

  for (const [what, count, seconds] of [
    ['a shorter one', 20, 9],
    ['one with the very same header', 900, 0],
  ]) {
    it(`finds its recording again whenever ${what} shifts the slots`, async () => {
      for (let nth = 1; nth <= 100; nth += nth < 15 || nth > 68 ? 1 : 9) {
        begin();
        add(900, 0);
        scene.atRequest(nth, () => add(count, seconds));
        await scene.check();
        scene.onRequest = () => false;
        await scene.check();
        assert.deepEqual([tags(), scene.gaps], [range(1, lastTag), []], `at ${nth}`);
      }
    });
  }

  it('gives a gap with the id of a recording that is pushed out under it', async () => {
    range(1, 3).forEach(() => add(900));
    const [, , { id }] = await scene.rig.run(listOscillograms(scene.device));
    scene.atRequest(40, () => add());
    await scene.check();
    assert.deepEqual(tags(), [2, 3, 4]);
    assert.deepEqual(
      scene.notices.filter(({ type }) => type === 'gap').map((gap) => gap.id),
      [id],
    );
  });

  it('never mixes or loses one under random shifts, lost replies and restarts', function () {
    this.timeout(300_000);
    const moments = fc.array(fc.integer({ min: 1, max: 150 }), { maxLength: 4 });
    const rounds = fc.array(fc.record({ shifts: moments, losses: moments, restarts: fc.boolean() }), {
      maxLength: 3,
    });
    const property = fc.asyncProperty(rounds, async (chosen) => {
      begin({ bus: { retries: 0 } });
      await scene.check();
      for (const { shifts, losses, restarts } of [...chosen, { shifts: [], losses: [] }]) {
        let requests = 0;
        add(900);
        scene.onRequest = () => {
          if (shifts.includes(++requests)) add((30 * requests) % 1000 || 1);
          return losses.includes(requests);
        };
        await scene.check().catch((error) => assert.ok(error instanceof SubstationError, error));
        await scene.rig.clock.advance(5000);
        if (restarts) await scene.start();
      }
      const got = tags();
      assert.deepEqual(
        got,
        [...new Set(got)].sort((a, b) => a - b),
      );
      assert.equal(got.at(-1), lastTag);
      assert.ok(got.length === lastTag || scene.gaps.length > 0);
    });
    return fc.assert(property, { seed: 41, numRuns: 40 });
  });

  it('goes on where it stopped after an outage', async () => {
    add(1300);
    let frames = 0;
    scene.onRequest = (pdu) => (frames += Number(isSamples(pdu))) > 50;
    await assert.rejects(scene.check(), { code: /TIMEOUT|OFFLINE/ });
    scene.onRequest = () => false;
    await scene.rig.clock.advance(5000);
    assert.equal((await scene.check()).filter(isSamples).length, 100 - 49);
    assert.deepEqual(tags(), [1]);
  });

  it('does not take a reply that is for other samples', async () => {
    add(100);
    let earlier;
    scene.rig.deliver = (reply, { pdu }) => {
      scene.rig.emit(isSamples(pdu) && earlier ? Buffer.concat([earlier, reply]) : reply, 5);
      if (isSamples(pdu)) earlier = reply;
    };
    await scene.check();
    assert.deepEqual(tags(), [1]);
  });

  it('gives up on a recording that the relay will not give out, and goes on with the next', async () => {
    add(100);
    scene.relay.slots.records[0].count = 50;
    add();
    for (let tries = 0; tries < 2; tries++)
      await assert.rejects(scene.check(), { code: 'BAD_REPLY', message: /none past 39/ });
    await scene.check();
    assert.deepEqual([tags(), scene.gaps], [[2], ['unreadable']]);
  });

  for (const firstSample of [0, 1]) {
    for (const refused of [[1], [2], [10, 70, 130], [10, 11, 12]]) {
      it(`outlasts refusals of the requests ${refused} for samples, counted from ${firstSample}`, async () => {
        scene.relay.firstSample = firstSample;
        add(2000);
        let requests = 0;
        scene.rig.answer = (_unit, pdu) =>
          isSamples(pdu) && refused.includes(++requests) ? bytes('C1 04') : scene.relay.answer(pdu);
        await scene.check();
        assert.deepEqual([tags(), scene.gaps], [[1], []]);
      });
    }
  }

  it('keeps its ids, and its names, when the relay refuses them once', async () => {
    add();
    scene.relay.registers.set('holding', 0xf0, 0x5053);
    await scene.check();
    add();
    const refusals = { '03 00 0D 00 01': '83 04', '03 00 F0 00 10': '83 06' };
    scene.rig.answer = (_unit, pdu) => {
      const refusal = refusals[hexOf(pdu)];
      delete refusals[hexOf(pdu)];
      return refusal ? bytes(refusal) : scene.relay.answer(pdu);
    };
    await scene.check();
    assert.deepEqual(refusals, {});
    assert.match(scene.items[1].header.id, /^rs80-77-/);
    assert.equal(scene.items[1].site.station, 'PS');
  });

  it('cancels the downloads that have been asked for and have not begun', async () => {
    add();
    await scene.start();
    const checks = Promise.allSettled([scene.follower.check(), scene.follower.check()]);
    scene.follower.cancel();
    const codes = (await scene.rig.run(checks)).map(({ reason }) => reason?.code);
    assert.deepEqual([codes, tags()], [['CLOSED', 'CLOSED'], []]);
    await scene.check();
    assert.deepEqual(tags(), [1]);
  });

  it('holds a cancelled recording back until it is asked for', async () => {
    add(1300);
    await scene.start({ interval: 1000 });
    scene.atRequest(50, () => scene.follower.cancel());
    await scene.rig.clock.advance(20_000);
    assert.deepEqual([tags(), scene.notices.at(-1).type], [[], 'cancelled']);
    await scene.check();
    assert.deepEqual([tags(), scene.notices.at(-1).percent], [[1], 100]);
  });

  it('keeps a recording whose delivery failed, even once the relay has dropped it', async () => {
    add();
    let isFull = true;
    await scene.start({}, (recording) => {
      if (isFull) throw new SubstationError('STORAGE', 'The disk is full.');
      scene.items.push(recording);
    });
    await assert.rejects(scene.check(), { code: 'STORAGE' });
    range(1, 3).forEach(() => add());
    isFull = false;
    await scene.check();
    assert.deepEqual(tags(), [1, 2, 3, 4]);
  });

  it('shares the line with polls', async () => {
    add(3600);
    const poller = new Poller(scene.device, { interval: 1 });
    let states = 0;
    poller.states.listen(() => states++);
    await scene.check();
    assert.ok(tags().length === 1 && states > 100, `${states} states`);
  });

  it('takes 65,535 samples with 2% more bytes than they need', async () => {
    scene.relay.firstSample = 1;
    add(65_535);
    let onTheWire = 0;
    scene.rig.deliver = (reply, { frame }) => {
      onTheWire += frame.length + reply.length;
      scene.rig.emit(reply, 5);
    };
    await scene.check();
    assert.deepEqual(tags(), [1]);
    assert.ok(onTheWire < 1.02 * Math.ceil(65_535 / 13) * (8 + 242), `${onTheWire} bytes`);
    assert.equal(scene.notices.length, 21);
  });

  it('names an empty slot, a wrong device and a model without oscillograms', async () => {
    await assert.rejects(scene.rig.run(downloadOscillogram(scene.device, 1)), {
      code: 'BAD_INPUT',
      message: /empty/,
    });
    await assert.rejects(listOscillograms(scene.rig.open('rs83c')), {
      code: 'BAD_CONFIG',
      message: /Only a РС80/,
    });
    begin();
    scene.relay = new LiteralRelay('rs83c');
    await assert.rejects(scene.check(), { code: 'WRONG_DEVICE' });
  });
});
