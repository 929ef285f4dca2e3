const assert = require('node:assert/strict');
const fc = require('fast-check');
const { Escalation } = require('#src/index');
const { maySend, noteSent } = require('#src/notify/limit');
const { OnCall } = require('./support');

const ONE = [{ after: 0, to: 'duty' }];
const DAY = 86_400_000;

describe('the message about an incident', () => {
  it('waits for the record, and says where, what and when', async () => {
    const desk = await OnCall.start({ place: 'North' });
    const record = desk.trip();
    await desk.wait(4);
    record();
    assert.deepEqual(desk.sent, []);
    await desk.wait(1.1);
    const [{ text, subject, code, alarms }] = desk.sent;
    assert.equal(
      text,
      `North, Feeder 1: Overcurrent 1 trip at 14:07:09.120, phases A-B, 2400 A\nReply ${code}`,
    );
    assert.equal(subject, `North, Feeder 1: Overcurrent 1 trip [${code}]`);
    assert.deepEqual([desk.sent.length, alarms[0].current], [1, 2400]);
  });

  it('joins bays, and waits for the record of one that comes at the last moment', async () => {
    const desk = await OnCall.start();
    desk.event('door', true);
    await desk.wait(4.9);
    const record = desk.trip(2);
    await desk.wait(1);
    record();
    await desk.wait(10);
    assert.equal(desk.sent.length, 1);
    assert.match(desk.sent[0].text, /^Feeder 2: .*2400 A\nFeeder 1: door at /);
  });

  for (const [language, limit, facts] of [
    ['en-US', 160, 'at 14:07:09.120, phases A-B, 2400 A'],
    ['ru', 134, 'в 14:07:09.120, фазы A-B, 2400 А'],
  ])
    for (const [bays, length] of [
      [1, 200],
      [2, 8],
      [2, 60],
      [5, 8],
      [40, 60],
    ])
      it(`keeps the trip and the code in ${limit} characters, with ${bays} bays in ${language}`, async () => {
        const desk = await OnCall.start({ place: 'S'.repeat(length) }, { language });
        desk.event('door', true);
        for (let unit = 1; unit <= bays; unit++) desk.trip(unit, `${unit}`.padEnd(length, 'b'))();
        await desk.wait(6);
        const [{ text, details, code, alarms }] = desk.sent;
        assert.ok(text.length <= limit && text.includes(facts) && text.endsWith(code), text);
        if (bays === 2) assert.ok(text.includes('1bb') && text.includes('2bb'), text);
        assert.equal(alarms.length, bays + 1);
        assert.ok(details.includes(`${bays}`.padEnd(length, 'b')) && details.includes('door'));
      });

  it('keeps the current, the failed reclosure and the number of a bay with a long name', async () => {
    const desk = await OnCall.start({ place: 'North' });
    const name = `${'Pumping station '.repeat(6)}12`;
    desk.trip(1, name)();
    await desk.wait(6);
    const record = { id: 'failed', time: '2026-03-05T14:07:11.200+02:00', type: 'autoreclose1Failed' };
    desk.trip(1, name)();
    desk.manager.take({
      device: { model: 'rs80', unit: 1, name },
      payload: { point: 'fault', value: record.type, label: 'Reclosure failed', severity: 'alarm', record },
    });
    await desk.wait(6);
    assert.match(desk.sent[1].text, /^North, Pump.*\.12: Overcurrent 1 trip.*2400 A, x2\nReclosure failed/);
  });

  it('takes transitions that a flow has made, and refuses one that names no alarm', async () => {
    const desk = await OnCall.start();
    const take = (transition, more) => desk.escalation.take({ payload: { transition, id: 'door', ...more } });
    take('raised', { name: 'Зал', label: 'Дверь' });
    await desk.wait(6);
    take('acknowledged', { user: 'диспетчер' });
    await desk.wait(200);
    assert.deepEqual(
      desk.sent.map(({ text }) => text.replace(/ \w{6}$/, '')),
      ['Зал: Дверь\nОтветьте', 'Квитировано: диспетчер\nЗал: Дверь'],
    );
    assert.throws(() => take('raised', { id: null }), { code: 'BAD_INPUT' });
  });

  it('tells of a trip that is acknowledged at once, and of no other alarm that is', async () => {
    const desk = await OnCall.start();
    desk.event('door', true);
    const record = desk.trip();
    desk.event('unacknowledged.overcurrent1', true, { device: { model: 'rs80', unit: 1, name: 'Feeder 1' } });
    desk.manager.operate('acknowledge', 'all', 'dispatcher');
    record();
    await desk.wait(200);
    assert.deepEqual([desk.recipients, desk.sent[0].code], [['duty'], null]);
    assert.match(desk.sent[0].text, /^Feeder 1: Overcurrent 1 trip.*2400 A.*, Acknowledged by dispatcher$/);
  });

  it('tells of an alarm that has cleared, of a warning once it is an alarm, and of an event once', async () => {
    const desk = await OnCall.start({ steps: ONE });
    desk.event('door', true);
    desk.event('door', false);
    desk.event('oil', 'low', { severity: 'warning' });
    await desk.wait(6);
    desk.manager.operate('acknowledge', 'rs80/1/door');
    desk.escalation.take(desk.heard[0]);
    desk.event('oil', 'empty');
    await desk.wait(6);
    assert.deepEqual(
      desk.sent.map(({ text }) => text.replace(/ at [\d:]+|\nReply.*/g, '')),
      ['Feeder 1: door, cleared', 'Acknowledged\nFeeder 1: door, cleared', 'Feeder 1: oil'],
    );
  });

  it('tells of a trip on a row that is shelved by name when the shelving ends', async () => {
    const desk = await OnCall.start({ steps: ONE });
    desk.trip();
    await desk.wait(6);
    desk.manager.operate('shelve', { id: 'rs80/1/trip/overcurrent1', duration: 30 }, 'dispatcher');
    desk.trip();
    await desk.wait(20);
    assert.match(desk.sent[1].text, /^Shelved by dispatcher/);
    await desk.wait(20);
    assert.deepEqual(
      desk.sent.map(({ code }) => code !== null),
      [true, false, true],
    );
  });
});

describe('a list without combineTrips', () => {
  it('stores the record that it does not show only when asked to', async () => {
    const desk = await OnCall.start({}, { combineTrips: false });
    const record = desk.trip();
    const payload = { point: 'unacknowledged.overcurrent1', value: true, previous: false };
    desk.manager.take({ device: { model: 'rs80', unit: 1 }, tripId: 'trip1', payload });
    record();
    assert.doesNotMatch(JSON.stringify(desk.manager.save()), /2400/);
    desk.manager.savesDetails = true;
    assert.match(JSON.stringify(desk.manager.save()), /2400/);
  });
});

describe('the steps', () => {
  it('stop at an acknowledgement, and those who were told learn who took it', async () => {
    const desk = await OnCall.start();
    desk.trip()();
    await desk.wait(61);
    assert.equal(desk.reply({ payload: desk.sent[1].code }), 'chief');
    await desk.wait(200);
    assert.deepEqual(desk.recipients, ['duty', 'chief', 'duty', 'chief']);
    assert.match(desk.sent[2].text, /^Acknowledged by chief\nFeeder 1: Overcurrent 1 trip/);
    assert.equal(desk.manager.counts.unacknowledged, 0);
  });

  it('are not put off by further trips, and may remind', async () => {
    const desk = await OnCall.start({
      steps: JSON.stringify([{ after: '90', to: 'duty' }, ...ONE, { after: 60, to: 7 }]),
    });
    desk.trip();
    await desk.wait(50);
    desk.trip();
    await desk.wait(50);
    assert.deepEqual(desk.recipients, ['duty', 'duty', 7, 'duty']);
  });

  it('outlive a power cut within gather, and each that is overdue goes once', async () => {
    const desk = await OnCall.start();
    desk.trip()();
    await desk.wait(0.1);
    await desk.powerCut(70);
    await desk.wait(1);
    assert.deepEqual(desk.recipients, ['duty', 'chief']);
    await desk.powerCut(1);
    await desk.wait(300);
    assert.deepEqual(desk.recipients, ['duty', 'chief', 'director']);
    assert.equal(desk.reply({ payload: desk.sent[0].code }), 'duty');
  });

  for (const jump of [DAY, -DAY])
    it(`keep their times when the host’s clock jumps by ${jump} ms`, async () => {
      const desk = await OnCall.start();
      desk.trip();
      await desk.wait(10);
      desk.clockError = jump;
      await desk.wait(10);
      await desk.powerCut(10);
      await desk.wait(29);
      assert.deepEqual(desk.recipients, ['duty']);
      await desk.wait(2);
      assert.deepEqual(desk.recipients, ['duty', 'chief']);
      await desk.powerCut(0, -10 * DAY);
      await desk.wait(62);
      assert.deepEqual(desk.recipients, ['duty', 'chief', 'director']);
    });

  it('repeat a message that could not be sent', async () => {
    const desk = await OnCall.start({ steps: ONE, perHour: 2 });
    desk.trip();
    await desk.wait(6);
    for (let attempt = 0; attempt < 3; attempt++) {
      desk.escalation.fail(desk.sent.at(-1));
      assert.deepEqual(desk.escalation.summary.failed, ['duty']);
      await desk.wait(61);
    }
    assert.deepEqual([desk.sent.length, desk.escalation.summary.failed], [4, []]);
  });

  it('must be there and be good', () => {
    for (const steps of [
      undefined,
      [],
      '',
      '[',
      [{}],
      [{ after: -1, to: 'a' }],
      [{ to: '${UNSET}' }],
      [{ to: {} }],
    ])
      assert.throws(() => new Escalation({ steps }), { code: 'BAD_CONFIG', message: /"steps"/ });
  });
});

describe('the hourly limit', () => {
  it('leaves room for a trip beside an input that keeps coming, and counts what was held back', async () => {
    const desk = await OnCall.start({ steps: ONE, perHour: 8 });
    for (let time = 0; time < 10; time++) {
      desk.event('door', true);
      desk.event('door', false);
      await desk.wait(20);
    }
    await desk.powerCut(1);
    await desk.wait(5);
    assert.equal(desk.sent.length, 3);
    desk.trip()();
    await desk.wait(6);
    assert.match(desk.sent[3].text, /^Feeder 1: Overcurrent 1 trip[^]*Held back: 7\n/);
  });

  it('sends what it has held back by itself', async () => {
    const desk = await OnCall.start({ steps: ONE, perHour: 2, gather: 0 });
    for (const unit of [1, 2, 3, 4]) {
      desk.trip(unit);
      await desk.wait(1);
    }
    await desk.powerCut(3590);
    await desk.wait(1);
    assert.equal(desk.sent.length, 2);
    await desk.wait(10);
    assert.match(desk.sent[2].text, /Feeder 3[^]*Feeder 4[^]*Held back: 2/);
  });

  it('is never exceeded, and a trip waits 7.5 minutes at most', () => {
    const attempt = fc.tuple(fc.constantFrom('trip', 'trip', 'other', 'repeat'), fc.nat(60_000));
    const holds = (attempts) => {
      const [usage, times] = [{ sent: [], held: 0 }, []];
      let now = 0;
      for (const [rank, pause] of attempts) {
        now += pause;
        if (maySend(usage, rank, 30, now)) {
          noteSent(usage, rank, now);
          times.push(now);
        } else if (rank === 'trip') assert.ok(now - times.at(-1) < 450_000);
      }
      assert.ok(times.slice(30).every((time, index) => time - times[index] >= 3_600_000));
    };
    fc.assert(fc.property(fc.array(attempt, { minLength: 400, maxLength: 400 }), holds), {
      seed: 1,
      numRuns: 30,
    });
  });
});
