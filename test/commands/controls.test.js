const assert = require('node:assert/strict');
const { linkToPolls, Poller } = require('#src/index');
const { hexOf } = require('../support/bytes');
const { Bench, isWrite, refusal } = require('./bench');

describe('controls', () => {
  it('send breakerOpen as the worked frame', async () => {
    const bench = new Bench('rs80');
    assert.deepEqual(await bench.control('breakerOpen'), { accepted: true });
    assert.equal(hexOf(bench.rig.requests.at(-1).frame), '02 05 30 09 FF 00 53 0B');
  });

  const COILS = {
    rs80: { kl1: '30 00', kl2: '30 01', kl3: '30 02', kl4: '30 03', deshunt: '30 08', breakerClose: '30 0A' },
    rs83c: { kl1: '30 00', kl4: '30 03', kl7: '30 06' },
    alfalog: { recording: '00 00', feed: '00 01', printSettings: '00 02', printMemo: '00 03' },
  };
  for (const [model, coils] of Object.entries(COILS)) {
    it(`reach the coils that the manual of the ${model} lists`, async () => {
      const bench = new Bench(model);
      for (const target of Object.keys(coils)) await bench.control(target);
      assert.deepEqual(
        bench.writes,
        Object.values(coils).map((coil) => `05 ${coil} FF 00`),
      );
    });
  }

  it('keep the two meanings of coil 3011 apart', async () => {
    const [relay, annunciator] = [new Bench('rs80'), new Bench('rs83c')];
    for (const [bench, own, other] of [
      [relay, 'triggerOscillogram', 'silence'],
      [annunciator, 'silence', 'triggerOscillogram'],
    ]) {
      await assert.rejects(bench.act(other), { code: 'BAD_INPUT' });
      await bench.act('acknowledge');
      await bench.act(own);
      assert.deepEqual(bench.writes, ['05 30 10 FF 00', '05 30 11 FF 00']);
    }
  });

  it('are off by default', async () => {
    const bench = new Bench('rs80', { control: undefined });
    await assert.rejects(bench.control('kl1'), { code: 'NOT_ALLOWED', message: /"control" is off/ });
    await assert.rejects(bench.act('acknowledge'), { code: 'NOT_ALLOWED' });
    assert.deepEqual(bench.rig.requests, []);
  });

  it('take only an unmistakable value', async () => {
    const bench = new Bench('rs80');
    for (const value of ['false', ' OFF ', 0, '0']) await bench.control('KL1', value);
    assert.deepEqual(bench.writes, new Array(4).fill('05 30 00 00 00'));
    for (const value of [null, '', 2, -1, 'open', {}, [true], NaN]) {
      await assert.rejects(bench.control('kl1', value), { code: 'BAD_INPUT', message: /"value"/ });
    }
    for (const payload of [
      undefined,
      true,
      'kl1',
      { target: 'kl1' },
      { target: 'kl5', value: true },
      { target: '__proto__', value: true },
    ]) {
      await assert.rejects(bench.commander.control(payload), { code: 'BAD_INPUT' });
    }
    assert.equal(bench.writes.length, 4);
    await bench.rig.run(bench.commander.control(Buffer.from('{"target":"kl2","value":"on"}')));
    assert.equal(bench.writes.at(-1), '05 30 01 FF 00');
  });

  it('release a command that starts something with false, and say so', async () => {
    const bench = new Bench('rs80');
    await bench.control('breakerClose', 'false');
    assert.deepEqual(bench.writes, ['05 30 0A 00 00']);
    assert.equal(bench.audit[0].label, 'Release of the command: Close the breaker: accepted');
  });

  it('are the very next frame on a full line', async () => {
    const bench = new Bench('rs80');
    await bench.poll();
    const reads = Array.from({ length: 50 }, () =>
      bench.device.access({ priority: 'command' }).read('holding', 0, 1),
    );
    await bench.clock.advance(21);
    const sent = bench.rig.requests.length;
    await bench.control('kl1');
    assert.equal(hexOf(bench.rig.requests[sent].pdu), '05 30 00 FF 00');
    await bench.rig.run(Promise.all(reads));
  });

  it('go out in the order in which they came, whatever each has to read first', async () => {
    const bench = new Bench('rs80');
    const orders = [
      ['kl1', true],
      ['breakerOpen', true],
      ['kl1', false],
    ];
    await bench.rig.run(
      Promise.all(orders.map(([target, value]) => bench.commander.control({ target, value }))),
    );
    assert.deepEqual(bench.writes, ['05 30 00 FF 00', '05 30 09 FF 00', '05 30 00 00 00']);
  });

  it('do not wait for a write of settings', async () => {
    const bench = new Bench('rs80');
    const writing = bench.commander.writeSettings({ 'names.station': 'Sixteen letters.' });
    await bench.clock.until(() => bench.writes.length === 2);
    await bench.control('breakerOpen');
    await bench.rig.run(writing);
    assert.equal(bench.writes.indexOf('05 30 09 FF 00'), 2);
  });

  it('are followed by a poll at once, but a flood of them by no flood of polls', async () => {
    const bench = new Bench('rs80', { simulated: true });
    const poller = new Poller(bench.device, { interval: 0 });
    linkToPolls(bench.commander, poller);
    const states = [];
    poller.states.listen((state) => states.push(state));
    await bench.control('kl3');
    await bench.clock.advance(200);
    assert.deepEqual(
      states.map((state) => state.relays.kl3),
      [true],
    );
    await bench.rig.run(Promise.all(Array.from({ length: 50 }, () => bench.commander.act('acknowledge'))));
    await bench.clock.advance(2000);
    assert.ok(states.length <= 3, `${states.length} polls`);
  });

  it('check the model first, and anew after an outage', async () => {
    const bench = new Bench('rs80');
    await bench.act('triggerOscillogram');
    bench.peer.intercept = () => null;
    await assert.rejects(bench.poll());
    bench.replaceWith('rs83c');
    await assert.rejects(bench.act('triggerOscillogram'), { code: 'WRONG_DEVICE', message: /РС83-C/ });
    assert.equal(bench.writes.length, 1);
  });
});

describe('the device’s own permission for remote control', () => {
  it('stops a control unsent, and is named', async () => {
    for (const [model, address, path] of [
      ['rs80', 0xad, 'relays.kl2.remoteControl'],
      ['rs83c', 0x59, 'remoteControl'],
    ]) {
      const bench = new Bench(model, { holding: { [address]: 0 } });
      await bench.poll();
      await assert.rejects(bench.control('kl2'), {
        code: 'NOT_ALLOWED',
        message: new RegExp(`"${path}"`),
        cause: { setting: path, sent: false },
      });
      assert.deepEqual(bench.writes, []);
      bench.peer.set('holding', address, 1);
      assert.deepEqual(await bench.control('kl2'), { accepted: true });
    }
  });

  it('is named when it was turned off since the last poll, but a confirmed control is not called refused', async () => {
    for (const [intercept, code, outcome] of [
      [(pdu) => (isWrite(pdu) ? refusal(pdu) : undefined), 'NOT_ALLOWED', 'refused'],
      [() => undefined, 'OUTCOME_UNKNOWN', 'unknown'],
    ]) {
      const bench = new Bench('rs83c');
      await bench.poll();
      bench.peer.set('holding', 0x59, 0);
      bench.peer.intercept = intercept;
      await assert.rejects(bench.control('kl1'), { code, message: /"remoteControl"/ });
      assert.deepEqual([bench.writes.length, bench.audit[0].value], [1, outcome]);
    }
  });

  it('stops a control unsent when a write of settings has just turned it off', async () => {
    const bench = new Bench('rs80');
    await bench.poll();
    await bench.write({ 'relays.kl1.remoteControl': false });
    await assert.rejects(bench.control('kl1'), { code: 'NOT_ALLOWED' });
    assert.deepEqual(bench.writes, ['06 00 A5 00 00']);
  });

  it('is only suggested where the manual does not say that it applies', async () => {
    const bench = new Bench('alfalog', { holding: { 0x5e4: 0 } });
    bench.peer.intercept = (pdu) => (isWrite(pdu) ? refusal(pdu, 4) : undefined);
    await assert.rejects(bench.control('feed'), {
      code: 'DEVICE_EXCEPTION',
      message: /may be why: "communication.rs485.remoteWrite"\./,
    });
  });

  it('leaves a control accepted if the device then falls silent', async () => {
    const bench = new Bench('rs80');
    await bench.poll();
    bench.peer.intercept = (pdu) => (isWrite(pdu) ? undefined : null);
    assert.deepEqual(await bench.control('kl1'), { accepted: true });
  });
});

describe('select before operate', () => {
  const select = (bench, target, value = true) => bench.commander.select({ target, value });

  it('needs a selection of the same target and value, which serves once', async () => {
    const bench = new Bench('rs80', { control: 'select' });
    await assert.rejects(bench.control('kl1'), { code: 'NOT_SELECTED' });
    assert.deepEqual(await select(bench, 'kl1'), {
      target: 'kl1',
      value: true,
      expires: '2026-03-05T14:07:19.120+02:00',
    });
    await assert.rejects(bench.control('kl1', false), { code: 'NOT_SELECTED' });
    await assert.rejects(bench.control('kl2'), { code: 'NOT_SELECTED' });
    const twice = [1, 2].map(() => bench.commander.control({ target: 'kl1', value: true }));
    const outcomes = await bench.rig.run(Promise.allSettled(twice));
    assert.deepEqual(
      outcomes.map(({ reason }) => reason?.code),
      [undefined, 'NOT_SELECTED'],
    );
    assert.deepEqual(bench.writes, ['05 30 00 FF 00']);
  });

  it('lasts 10 s', async () => {
    const bench = new Bench('rs80', { control: 'select' });
    await select(bench, 'breakerOpen');
    await bench.clock.advance(9999);
    await bench.control('breakerOpen');
    await select(bench, 'breakerOpen');
    await bench.clock.advance(10_000);
    await assert.rejects(bench.control('breakerOpen'), { code: 'NOT_SELECTED', message: /expired/ });
  });

  it('ends with cancel, with another selection, and with a control that failed', async () => {
    const bench = new Bench('rs80', { control: 'select' });
    await select(bench, 'breakerOpen');
    await select(bench, 'breakerClose');
    await assert.rejects(bench.control('breakerOpen'), { code: 'NOT_SELECTED' });
    await assert.rejects(bench.control('breakerClose', false), { code: 'NOT_SELECTED' });
    assert.deepEqual(await bench.commander.cancel(), { target: 'breakerClose', value: true, expires: null });
    await assert.rejects(bench.control('breakerClose'), { code: 'NOT_SELECTED' });
    await select(bench, 'breakerOpen');
    bench.peer.intercept = (pdu) => (isWrite(pdu) ? null : undefined);
    await assert.rejects(bench.control('breakerOpen'), { code: 'OUTCOME_UNKNOWN' });
    await assert.rejects(bench.control('breakerOpen'), { code: 'NOT_SELECTED' });
  });

  it('is not asked of acknowledge, and not offered with direct control', async () => {
    assert.deepEqual(await new Bench('rs80', { control: 'select' }).act('acknowledge'), { accepted: true });
    await assert.rejects(select(new Bench('rs80'), 'kl1'), { code: 'NOT_ALLOWED' });
  });
});

describe('the audit trail', () => {
  it('does not call a control refused over which the device failed', async () => {
    const bench = new Bench('rs80');
    for (const exception of [3, 4]) {
      bench.peer.intercept = (pdu) => (isWrite(pdu) ? refusal(pdu, exception) : undefined);
      await assert.rejects(bench.control('breakerOpen'), { code: 'DEVICE_EXCEPTION' });
    }
    assert.deepEqual(
      bench.audit.map(({ value }) => value),
      ['refused', 'failed'],
    );
  });

  it('has one event for each write and each refusal, in the bus’s language', async () => {
    const bench = new Bench('rs80', { bus: { language: 'ru' } });
    await assert.rejects(bench.control('kl9'));
    await bench.control('breakerOpen');
    await bench.write({ 'ratios.ct': 40 });
    await bench.write({ 'ratios.ct': 40 });
    await bench.write({ 'ratios.ct': 50 }, { dryRun: true });
    bench.peer.intercept = (pdu) => (isWrite(pdu) ? null : undefined);
    await assert.rejects(bench.control('kl1', false));
    assert.deepEqual(
      bench.audit.map(({ point, value, severity, label, detail, error }) => [
        point,
        value,
        severity,
        label,
        detail,
        error?.code,
      ]),
      [
        ['audit.control', 'refused', 'warning', 'Управление: отклонено', {}, 'BAD_INPUT'],
        [
          'audit.control',
          'accepted',
          'info',
          'Отключить ВВ: принято',
          { target: 'breakerOpen', value: true },
          undefined,
        ],
        [
          'audit.writeSettings',
          'accepted',
          'info',
          'Запись уставок: принято',
          { changes: [{ path: 'ratios.ct', from: 0, to: 40 }] },
          undefined,
        ],
        [
          'audit.control',
          'unknown',
          'warning',
          'Реле KL1 откл.: результат неизвестен',
          { target: 'kl1', value: false },
          'OUTCOME_UNKNOWN',
        ],
      ],
    );
  });
});
