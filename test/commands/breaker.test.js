const assert = require('node:assert/strict');
const { DeviceException, linkToPolls, Poller } = require('#src/index');
const { hexOf } = require('../support/bytes');
const { Bench, failure, isWrite, refusal } = require('./bench');

const [COUNTER, INPUTS, LATCHES] = [0x1c, 0x21, 0x25];
const [OPEN, CLOSE, ACKNOWLEDGE] = ['05 30 09 FF 00', '05 30 0A FF 00', '05 30 10 FF 00'];
const CONTACTS = { closedInput: 'di1', openInput: 'di2' };
/** KL2 is set to close the breaker; KL1 and KL3 open it. */
const relay = (config = {}, holding = {}) =>
  new Bench('rs80', { ...config, holding: { 0xab: 1, ...holding } });
const order = (target, value = true) => ({ target, value });

function polled(bench, interval = 0) {
  const poller = new Poller(bench.device, { interval });
  const events = [];
  linkToPolls(bench.commander, poller);
  poller.events.listen((event) => events.push(event));
  return { events, read: () => bench.rig.run(poller.read()) };
}

describe('the breaker’s position', () => {
  const CASES = [
    [{}, [null, null, null, null]],
    [CONTACTS, ['moving', 'closed', 'open', 'faulty']],
    [{ closedInput: 'di1', openInput: '' }, ['open', 'closed', 'open', 'closed']],
    [{ closedInput: ' DI2inverted' }, ['closed', 'closed', 'open', 'open']],
    [{ openInput: 'di1' }, ['closed', 'open', 'closed', 'open']],
    [{ closedInput: 'di1Inverted', openInput: 'di2Inverted' }, ['faulty', 'open', 'closed', 'moving']],
  ];
  for (const [config, positions] of CASES) {
    it(`follows DI1 and DI2 with ${JSON.stringify(config)}`, async () => {
      const bench = relay(config);
      for (const [word, position] of positions.entries()) {
        bench.peer.set('holding', INPUTS, word);
        assert.equal((await bench.poll()).breaker.position, position);
      }
      assert.equal(bench.device.offlineState().breaker.position, null);
    });
  }

  it('takes no input that the relay lacks, and not one contact for both', () => {
    for (const config of [{ closedInput: 'di5' }, { openInput: '${X}' }, { ...CONTACTS, openInput: 'di1' }])
      assert.throws(() => relay(config), { code: 'BAD_CONFIG' });
  });

  it('gives an event for each change, and an alarm for moving only if that lasts', async () => {
    const bench = relay(CONTACTS);
    const { events, read } = polled(bench);
    for (const word of [1, 0, 2, 0, 0, 3]) {
      bench.peer.set('holding', INPUTS, word);
      await read();
      await bench.clock.advance(3000);
    }
    assert.deepEqual(
      events
        .filter(({ point }) => point === 'breaker.position')
        .map((event) => `${event.value} ${event.severity}`),
      ['moving info', 'open info', 'moving info', 'moving alarm', 'faulty alarm'],
    );
  });
});

describe('a command to a breaker with contacts', () => {
  const closed = (config) => relay({ ...CONTACTS, ...config }, { [INPUTS]: 1 });

  it('is answered when the breaker has followed, through lost replies and at the last moment', async () => {
    const bench = closed();
    await bench.poll();
    bench.clock.after(100, () => (bench.peer.intercept = () => null));
    bench.clock.after(500, () => (bench.peer.intercept = () => undefined));
    bench.clock.after(2990, () => bench.peer.set('holding', INPUTS, 2));
    assert.deepEqual(await bench.control('breakerOpen'), { accepted: true, position: 'open' });
    assert.deepEqual([bench.writes, bench.audit[0].detail.position], [[OPEN], 'open']);
  });

  it('is NOT_CONFIRMED after confirmTime, and is not repeated', async () => {
    const bench = closed({ confirmTime: '500' });
    const start = bench.clock.now();
    await assert.rejects(bench.control('breakerOpen'), {
      code: 'NOT_CONFIRMED',
      message: /was sent once.*within 500 ms: it is closed/,
      cause: { position: 'closed', sent: true },
    });
    const waited = bench.clock.now() - start;
    assert.ok(waited >= 500 && waited < 900, `${waited} ms`);
    assert.deepEqual([bench.writes, bench.audit[0].value], [[OPEN], 'failed']);
  });

  it('has an unknown outcome if the relay falls silent, or the node stops', async () => {
    const [silent, stopped] = [closed(), closed()];
    silent.peer.intercept = (pdu) => (silent.writes.length > 0 && !isWrite(pdu) ? null : undefined);
    await assert.rejects(silent.control('breakerOpen'), { cause: { position: null, sent: true } });
    stopped.clock.after(500, () => stopped.device.close());
    const { code, cause } = await failure(stopped.control('breakerOpen'));
    assert.deepEqual([code, cause.sent], ['OUTCOME_UNKNOWN', true]);
    assert.deepEqual([silent.audit[0].value, stopped.audit[0].value], ['unknown', 'unknown']);
  });

  it('holds up no command to open', async () => {
    const bench = relay(CONTACTS, { [INPUTS]: 2 });
    const closing = failure(bench.commander.control(order('breakerClose')));
    await bench.clock.advance(300);
    const start = bench.clock.now();
    await bench.control('breakerOpen');
    assert.ok(bench.clock.now() - start < 200);
    assert.equal((await bench.rig.run(closing)).code, 'NOT_CONFIRMED');
  });
});

describe('a command that may move nothing', () => {
  it('is sent where no relay is set for it, and the reply says so', async () => {
    const bench = relay();
    await bench.poll();
    assert.deepEqual(await bench.control('breakerClose'), { accepted: true });
    bench.peer.set('holding', 0xab, 0);
    assert.match((await bench.control('breakerClose')).warning, /No output relay is set to close/);
    for (const address of [0xa3, 0xab, 0xb3]) bench.peer.set('holding', address, 1);
    assert.match((await bench.control('breakerOpen')).warning, /No output relay is set to open/);
    assert.deepEqual(bench.writes, [CLOSE, CLOSE, OPEN]);
  });

  it('says that "откл" only released it, and is refused with interlocks', async () => {
    const [free, guarded] = [relay(CONTACTS), relay({ interlocks: true })];
    const { released, warning } = await free.control('breakerOpen', 'откл');
    assert.deepEqual(
      [released, free.audit[0].detail.released, free.writes],
      [true, true, ['05 30 09 00 00']],
    );
    assert.match(warning, /only releases/);
    for (const target of ['breakerOpen', 'breakerClose']) {
      await assert.rejects(guarded.control(target, 'off'), {
        code: 'NOT_ALLOWED',
        message: /To open the breaker, send { "target": "breakerOpen", "value": true }/,
      });
    }
    assert.deepEqual(guarded.writes, []);
  });
});

describe('the interlocks', () => {
  for (const [interlock, address, word] of [
    ['unacknowledgedTrip', LATCHES, 0x2000],
    ['faultyPosition', INPUTS, 3],
  ]) {
    it(`stop closing for ${interlock} that no poll has seen, unless overridden`, async () => {
      const bench = relay({ ...CONTACTS, interlocks: 'true' }, { [INPUTS]: 2 });
      await bench.poll();
      bench.peer.set('holding', address, word);
      for (const target of ['breakerClose', 'kl2'])
        await assert.rejects(bench.control(target), {
          code: 'NOT_ALLOWED',
          cause: { interlock, sent: false },
        });
      await assert.rejects(bench.rig.run(bench.commander.control(order('kl2'), { override: 'maybe' })));
      assert.deepEqual(bench.writes, []);
      await bench.rig.run(bench.commander.control(order('kl2'), { override: true }));
      assert.deepEqual(bench.audit.at(-1).detail, {
        ...order('kl2'),
        override: true,
        overridden: [interlock],
      });
    });
  }

  it('let a breaker close after a reclosure’s latch, after a reset at the panel, and when they are off', async () => {
    const bench = relay({ interlocks: true }, { [LATCHES]: 1 });
    await bench.poll();
    bench.peer.set('holding', LATCHES, 0x0300);
    await bench.control('breakerClose');
    assert.deepEqual(await relay({}, { [LATCHES]: 1 }).control('breakerClose'), { accepted: true });
  });

  it('do not close blind', async () => {
    const bench = relay({ interlocks: true });
    await bench.poll();
    bench.peer.intercept = (pdu) => (isWrite(pdu) ? undefined : refusal(pdu, 4));
    assert.deepEqual([(await failure(bench.control('breakerClose'))).cause.sent, bench.writes], [false, []]);
  });

  it('put no read before opening, and drop a close that is still being checked', async () => {
    const bench = relay({ interlocks: true }, { [LATCHES]: 1 });
    await bench.poll();
    await bench.clock.advance(100);
    const sent = bench.rig.requests.length;
    const closing = failure(bench.commander.control(order('breakerClose'), { override: true }));
    await bench.control('breakerOpen');
    assert.equal(hexOf(bench.rig.requests[sent].pdu), OPEN);
    assert.match((await closing).message, /command to open.*was not sent/);
    assert.deepEqual(bench.writes, [OPEN]);
  });
});

describe('a selection to close', () => {
  const CAUSES = {
    'a new latch': (bench) => bench.peer.set('holding', LATCHES, 3),
    'a trip under a standing latch': (bench) => bench.peer.set('holding', COUNTER, 0),
    'a stage that is tripping': (bench) => bench.peer.set('holding', 0x4e, 1),
    'a lost link': (bench) => bench.rig.dropLink(),
  };
  for (const [cause, bringAbout] of Object.entries(CAUSES)) {
    for (const isPolled of [true, false]) {
      it(`ends with ${cause}, ${isPolled ? 'since the last poll' : 'with no poll at all'}`, async () => {
        const bench = relay({ control: 'select' }, { [LATCHES]: 1, [COUNTER]: 99 });
        if (isPolled) await bench.poll();
        const reply = await bench.commander.select(order('breakerClose'));
        await bench.clock.advance(500);
        bringAbout(bench);
        await bench.clock.advance(3000);
        await assert.rejects(bench.rig.run(bench.commander.control(reply, { override: true })), {
          code: 'NOT_SELECTED',
          message: /has ended.*was not sent/,
        });
        await bench.poll();
        await bench.rig.run(bench.commander.control(await bench.commander.select(reply)));
        assert.deepEqual(bench.writes, [CLOSE]);
      });
    }
  }

  it('ends with a trip that a poll saw and that was reset since, unlike one to open', async () => {
    for (const [target, writes] of [
      ['breakerClose', []],
      ['breakerOpen', [OPEN]],
    ]) {
      const bench = relay({ control: 'select' });
      const { read } = polled(bench);
      await read();
      await bench.commander.select(order(target));
      bench.peer.set('holding', LATCHES, 1);
      await read();
      bench.peer.set('holding', LATCHES, 0);
      await bench.control(target).catch(() => undefined);
      assert.deepEqual(bench.writes, writes);
    }
  });
});

describe('acknowledge', () => {
  it('reports a latch before it wipes it, and keeps its place before a close', async () => {
    const bench = relay({ interlocks: true });
    const { events, read } = polled(bench);
    await read();
    bench.peer.set('holding', LATCHES, 1);
    bench.peer.intercept = (pdu) =>
      void (hexOf(pdu) === ACKNOWLEDGE && bench.peer.set('holding', LATCHES, 0));
    const { commander } = bench;
    await bench.rig.run(
      Promise.all([commander.act('acknowledge'), commander.control(order('breakerClose'))]),
    );
    assert.ok(events.some(({ point, value }) => point === 'unacknowledged.overcurrent1' && value));
    assert.deepEqual(bench.writes, [ACKNOWLEDGE, CLOSE]);
  });
});

describe('an error of a control', () => {
  const onWrite = (answer) => (bench) =>
    (bench.peer.intercept = (pdu) => (isWrite(pdu) ? answer(pdu) : undefined));
  const CASES = [
    ['NOT_ALLOWED', false, 'refused', (bench) => bench.peer.set('holding', 0xa5, 0)],
    ['TIMEOUT', false, 'failed', (bench) => (bench.peer.intercept = () => null)],
    ['WRONG_DEVICE', false, 'refused', (bench) => bench.replaceWith('rs83c')],
    ['CLOSED', false, 'failed', (bench) => bench.device.close()],
    ['DEVICE_EXCEPTION', true, 'refused', onWrite((pdu) => refusal(pdu, 6))],
    ['OUTCOME_UNKNOWN', true, 'unknown', onWrite((pdu) => refusal(pdu, 5))],
    ['OUTCOME_UNKNOWN', true, 'unknown', onWrite(() => null)],
  ];
  for (const [code, sent, outcome, bringAbout] of CASES) {
    it(`says whether it was sent: ${code}`, async () => {
      const bench = relay({ bus: { retries: 0 } });
      bringAbout(bench);
      const error = await failure(bench.control('kl1'));
      assert.deepEqual(
        [error.code, error.cause.sent, bench.audit[0].value, bench.writes.length],
        [code, sent, outcome, Number(sent)],
      );
      assert.match(error.message, sent ? /was sent once/ : /was not sent/);
      assert.equal(error instanceof DeviceException, code === 'DEVICE_EXCEPTION');
    });
  }
});

describe('exception 05 to a write of settings', () => {
  for (const [model, settings, code, list] of [
    ['rs80', { 'ratios.ct': 40 }, 'OUTCOME_UNKNOWN', 'uncertain'],
    ['k3201', { filter: 1 }, 'DEVICE_EXCEPTION', 'notWritten'],
  ]) {
    it(`is ${code} from a ${model}`, async () => {
      const bench = new Bench(model);
      bench.peer.intercept = (pdu) => (isWrite(pdu) ? refusal(pdu, 5) : undefined);
      const error = await failure(bench.write(settings));
      assert.deepEqual(
        [error.code, error.cause[list], bench.writes.length],
        [code, Object.keys(settings), 1],
      );
    });
  }
});
