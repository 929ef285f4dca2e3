const assert = require('node:assert/strict');
const { MODEL_IDS, MODELS } = require('#src/index');
const { Commander } = require('#src/commands/commander');
const { readSettings } = require('#src/commands/settings/read');
const { Poller } = require('#src/polling/poller');
const { hints } = require('../../locales/en-US/parts/shared.json');
const { words } = require('../support/bytes');
const { LiteralDevice } = require('../support/literal-device');
const { MANUAL_VALUES } = require('../support/manual-values');
const { Rig } = require('../support/rig');

const PAIRS = MODEL_IDS.flatMap((model) => MODEL_IDS.filter((id) => id !== model).map((id) => [model, id]));
const WRITES = [5, 6, 15, 16];
const TICK_IT = new RegExp(`If both are right, tick “${hints.allowUnrecognised}”`);

/** The manual's registers, which answer zeros at every other address. */
function literal(model, changes = {}) {
  const registers = new LiteralDevice(MANUAL_VALUES[model].registers);
  for (const [table, runs] of Object.entries(changes))
    for (const [address, values] of Object.entries(runs)) registers.set(table, Number(address), values);
  return registers;
}

const filledWith = (valueAt) => Object.assign(new LiteralDevice(), { get: (_table, at) => valueAt(at) });

const ignoring = (peer, isIgnored) => ({ answer: (pdu) => (isIgnored(pdu) ? undefined : peer.answer(pdu)) });

/** One node, and whatever `line.peer` is at its address. */
function lineWith(model, peer, config = {}) {
  const rig = new Rig();
  const device = rig.open(model, config);
  const line = { rig, device, peer, read: () => rig.run(device.readState()) };
  rig.answer = (_unit, pdu) => line.peer?.answer(pdu);
  line.confirm = () => rig.run(device.confirmModel(device.access({ priority: 'command' })));
  line.costOf = async (action) => {
    const before = rig.requests.length;
    await action();
    return rig.requests.length - before;
  };
  return line;
}

const KINDS = {
  'the simulator': (model, rig) => rig.simulator.add(model, 1),
  'literal registers': (model) => literal(model),
};

const naming = (found, expected) => (error) => {
  assert.deepEqual([error.code, error.cause], ['WRONG_DEVICE', { model: found, expected }]);
  for (const language of ['en-US', 'ru']) {
    const [there, wanted] = [found, expected].map((id) => MODELS[id].title[language]);
    assert.match(error.text[language], new RegExp(`${there}, .*${wanted}`));
    assert.ok(error.brief[language].endsWith(there));
  }
  return true;
};

for (const [kind, make] of Object.entries(KINDS)) {
  describe(`another model at the address, as ${kind}`, () => {
    for (const [model, found] of PAIRS) {
      it(`a ${model} node names a ${found}, whatever it is allowed, and only reads`, async () => {
        for (const allowUnrecognised of [false, true]) {
          const line = lineWith(model, undefined, { allowUnrecognised });
          const { rig, device } = line;
          line.peer = make(found, rig);
          const others = [() => rig.run(device.identify()), () => rig.run(readSettings(device))];
          for (const attempt of [line.read, line.read, line.confirm, ...others])
            await assert.rejects(attempt(), naming(found, model));
          // A read that starts at 000C or 000E would clear a К-3201's pulses.
          const isHarmless = ({ pdu }) => pdu[0] <= 4 && ![0x0c, 0x0e].includes(pdu.readUInt16BE(1));
          assert.ok(rig.requests.every(isHarmless));
          assert.ok((await line.costOf(() => line.read().catch(() => {}))) <= 5);
        }
      });

      it(`a ${model} node sees a ${found} take its device’s place, and its own come back`, async () => {
        for (const outage of [0, 1, 3]) {
          const line = lineWith(model);
          const [own, other] = [model, found].map((id) => make(id, line.rig));
          line.peer = own;
          await line.read();
          line.peer = undefined;
          for (let poll = 0; poll < outage; poll++) await assert.rejects(line.read());
          line.peer = other;
          await line.rig.clock.advance(15_000);
          await assert.rejects(line.read(), naming(found, model));
          line.peer = own;
          assert.equal((await line.read()).quality, 'good');
        }
      });
    }
  });
}

describe('a device of no known model', () => {
  const STRANGERS = {
    zeros: filledWith(() => 0),
    'FFFF everywhere': filledWith(() => 0xffff),
    spaces: filledWith(() => 0x2020),
    'rising numbers': filledWith((address) => (address + 1) & 0xffff),
    refusals: new LiteralDevice({}, { strict: true }),
  };
  for (const [what, peer] of Object.entries(STRANGERS)) {
    it(`that answers ${what} is refused by every model, which says how to poll it`, async () => {
      for (const model of MODEL_IDS) {
        for (const unit of new Set([1, MODELS[model].units.min])) {
          const line = lineWith(model, peer, { unit });
          const refusal = { code: 'WRONG_DEVICE', message: TICK_IT, cause: { model: null, expected: model } };
          await assert.rejects(line.read(), refusal, `${model} at ${unit}`);
          assert.ok((await line.costOf(() => assert.rejects(line.read(), refusal))) <= 3, model);
        }
      }
    });
  }

  it('is quoted by its name', async () => {
    const line = lineWith('rs80', literal('rs80', { holding: { 0: words('4D50 2D35 3030') } }));
    await assert.rejects(line.read(), { message: /calls itself "MP-500", where a РС80 is expected/ });
  });

  it('is polled when that is allowed, and still not written to', async () => {
    const peer = literal('rs80', { holding: { 0: words('4D50 2D35 3030') } });
    const line = lineWith('rs80', peer, { allowUnrecognised: 'true' });
    assert.equal((await line.read()).primary.ia, 164.8);
    assert.equal(await line.costOf(line.read), 1);
    const commander = new Commander(line.device, { control: 'direct' });
    await assert.rejects(line.rig.run(commander.control({ target: 'kl1', value: true })), {
      code: 'WRONG_DEVICE',
      message: /Nothing is written to a device that is not recognised/,
    });
    assert.ok(!line.rig.requests.some(({ pdu }) => WRITES.includes(pdu[0])));
  });
});

const BLANK = (word) => ({ holding: { 0: new Array(6).fill(word) } });
const ALL_OFF = { 4: new Array(20).fill(0) };
/** Right devices that lack their model's mark, or show an unusual one. */
const UNUSUAL = [
  ...[0, 0x2020, 0xffff].flatMap((word) => [
    ['rs80', `with a name of ${word.toString(16)}`, BLANK(word)],
    ['rs83c', `with a name of ${word.toString(16)}`, BLANK(word)],
  ]),
  ['rs80', 'with another divisor and no date', { holding: { 0x15: 10, 0x28: [0, 0, 0] } }],
  ['rs83c', 'with no date and used reserves', { holding: { 0x27: [7, 0, 0, 0], 0x30: 9 } }],
  ['alfalog', 'with another name', { input: { 0x68: words('5850 2D31 3030') } }],
  ['alfalog', 'with no date', { input: { 0xc8: [0, 0, 0] } }],
  ['recorder4ch', 'with no date', { input: { 0: [0, 0, 0] } }],
  ['recorder4ch', 'with an unlisted speed', { holding: { 745: 0x0900 } }],
  ['k3201', 'with every input off', { holding: ALL_OFF }],
  ['k3201', 'with every input on', { holding: { 4: new Array(20).fill(0xffff) } }],
  ['k3201', 'with noise in its high bytes', { holding: { 0: [0xff01, 0xff02, 0xff00], ...ALL_OFF } }],
  ['k3201', 'with an unlisted speed', { holding: { 1: 11 } }],
];

describe('a right device', () => {
  for (const [model, what, changes] of UNUSUAL) {
    it(`a ${model} ${what} is polled at no further cost, and by no other model`, async () => {
      const line = lineWith(model, literal(model, changes));
      assert.equal((await line.read()).quality, 'good');
      assert.equal(await line.costOf(line.read), MODELS[model].polled.length);
      const used = lineWith(model, literal(model));
      await used.read();
      used.peer = line.peer;
      assert.equal((await used.read()).quality, 'good');
      for (const other of MODEL_IDS.filter((id) => id !== model))
        await assert.rejects(lineWith(other, line.peer).read(), { code: 'WRONG_DEVICE' }, other);
    });
  }

  const TROUBLES = { 'no reply': undefined, 'a fault': 4, '"not ready"': 5, '"busy"': 6 };
  for (const [trouble, exception] of Object.entries(TROUBLES)) {
    it(`is never called wrong for ${trouble}, at any request`, async () => {
      for (const [model, what, changes] of [...MODEL_IDS.map((id) => [id, '', {}]), ...UNUSUAL]) {
        const peer = literal(model, changes);
        const undisturbed = lineWith(model, peer);
        const requests = await undisturbed.costOf(undisturbed.read);
        for (let first = 1; first <= requests; first++) {
          for (const length of [1, 3, 8]) {
            let count = 0;
            const line = lineWith(model, {
              answer: (pdu) =>
                ++count < first || count >= first + length
                  ? peer.answer(pdu)
                  : exception && Buffer.of(pdu[0] | 0x80, exception),
            });
            const where = `${model} ${what}, ${length} from request ${first}`;
            while (count < first + length) {
              await line.read().catch((error) => assert.notEqual(error.code, 'WRONG_DEVICE', where));
              await line.rig.clock.advance(15_000);
            }
            assert.equal((await line.read()).quality, 'good', where);
          }
        }
      }
    });
  }

  it('a К-3201 is known though an input changes in the middle of a reply', async () => {
    const [peer, torn] = [literal('k3201'), literal('k3201', { holding: { 4: 0 } })];
    let count = 0;
    await lineWith('k3201', { answer: (pdu) => (++count === 2 ? torn : peer).answer(pdu) }).confirm();
  });

  it('a К-3201 at unit 0 that holds only zeros is known by its maker’s name', async () => {
    const zeros = new LiteralDevice();
    const peer = { answer: (pdu) => (pdu[0] === 0x7a ? Buffer.from('zSINKROSS') : zeros.answer(pdu)) };
    assert.equal((await lineWith('k3201', peer, { unit: 0 }).read()).quality, 'good');
  });

  it('a К-3201 that ignores function 04 stays online, and is asked for it only once', async () => {
    const peer = ignoring(literal('k3201', { holding: ALL_OFF }), (pdu) => pdu[0] === 4);
    const { rig, device } = lineWith('k3201', peer);
    const outcomes = new Set();
    new Poller(device).reports.listen((report) => outcomes.add(report.error?.code ?? 'good'));
    await rig.clock.advance(16 * 60_000);
    assert.deepEqual([...outcomes], ['good']);
    assert.ok(rig.requests.every(({ pdu, at }) => pdu[0] !== 4 || at < 5000));
  });

  it('a К-3201 keeps its pulse when the check after the poll gets no reply', async () => {
    const peer = literal('k3201');
    const line = lineWith('k3201', peer);
    await line.read();
    peer.set('holding', 4, [...new Array(8).fill(0), 2, 0, 2, 0, ...new Array(8).fill(0)]);
    line.peer = ignoring(peer, (pdu) => pdu.readUInt16BE(1) === 0);
    assert.equal((await line.read()).pulses.di2, true);
  });
});

describe('a device that is hard to tell', () => {
  it('a recorder whose settings look like an idle К-3201’s is named', async () => {
    const peer = literal('recorder4ch', { holding: { 0: [0x0107, 0x0100, 0], ...ALL_OFF } });
    await assert.rejects(lineWith('k3201', peer).read(), naming('recorder4ch', 'k3201'));
  });

  it('a К-3201 that ignores function 04 is named by a recorder’s node', async () => {
    for (const model of ['alfalog', 'recorder4ch']) {
      const peer = ignoring(literal('k3201'), (pdu) => pdu[0] === 4);
      await assert.rejects(lineWith(model, peer).read(), naming('k3201', model));
    }
  });

  it('is named though one reply is lost', async () => {
    for (let lost = 1; lost <= 6; lost++) {
      let count = 0;
      const peer = ignoring(literal('recorder4ch'), () => ++count === lost);
      await assert.rejects(lineWith('k3201', peer).read(), naming('recorder4ch', 'k3201'));
    }
  });

  it('a device that begins to answer zeros is refused at that poll', async () => {
    for (const model of MODEL_IDS) {
      const line = lineWith(model, literal(model));
      await line.read();
      line.peer = new LiteralDevice();
      await assert.rejects(line.read(), { code: 'WRONG_DEVICE' }, model);
    }
  });
});

describe('a write after a swap', () => {
  it('asks again what the unit is, if it has not been read for 10 s', async () => {
    const line = lineWith('rs80', literal('rs80'));
    for (let poll = 0; poll < 30; poll++) {
      await line.read();
      await line.rig.clock.advance(1000);
    }
    assert.equal(await line.costOf(line.confirm), 0);
    line.peer = literal('rs83c');
    await line.rig.clock.advance(10_000);
    await assert.rejects(line.confirm(), naming('rs83c', 'rs80'));
  });

  it('is refused once another node on the unit has seen the swap', async () => {
    const line = lineWith('rs80', literal('rs80'));
    const other = line.rig.open('rs80');
    await line.confirm();
    await line.rig.run(other.readState());
    line.peer = literal('rs83c');
    await assert.rejects(line.rig.run(other.readState()), naming('rs83c', 'rs80'));
    await assert.rejects(line.confirm(), naming('rs83c', 'rs80'));
  });
});
