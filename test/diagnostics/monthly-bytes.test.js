const assert = require('node:assert/strict');
const { openDevice, Poller, reportOn, scanBus, tableModel } = require('#src/index');
const { JournalFollower } = require('#src/records/journal-follower');
const { Node } = require('../records/feed-support');
const { Rig } = require('../support/rig');

const [MINUTE, MONTH] = [60_000, 30 * 24 * 3_600_000];

/** A simulated device with its node, on a line that counts its bytes. */
function kiosk(model, config, { transport = 'rtu-tcp', roundTrip = 5, parts } = {}) {
  const rig = new Rig({ transport, timeout: 3000 });
  let counted = 0;
  rig.deliver = (reply, { frame }) => {
    counted += frame.length + (reply?.length ?? 0);
    if (reply) rig.emit(reply, roundTrip);
  };
  rig.simulator.add(model, 1);
  const node = new Node(rig, model).start(config, parts);
  const countFor = async (time) => {
    const before = counted;
    await rig.clock.advance(time);
    return ((counted - before) * MONTH) / time;
  };
  return { rig, node, countFor, forecast: () => reportOn(rig.bus).bytesPerMonth };
}

function assertNear(found, wanted, share) {
  assert.ok(Math.abs(found / wanted - 1) <= share, `${found} is not near ${wanted}`);
}

describe('the bytes a month', () => {
  const SETTINGS = { parts: { describeChange: () => ({}) } };
  const CASES = {
    'a relay and its journals': ['rs83c', { interval: 10_000 }],
    'a relay that is seldom polled, over Modbus TCP': ['rs80', { interval: MINUTE }, { transport: 'tcp' }],
    'a watched relay': ['rs83c', { interval: MINUTE, watchInterval: 2000 }],
    'a device whose settings are read with a poll now and then': ['k3201', { interval: MINUTE }],
    'a line too slow for the interval': ['alfalog', { interval: 200 }, { roundTrip: 800 }],
    'watched settings': ['rs80', { interval: 10_000 }, SETTINGS],
    'watched settings on a slow line': ['rs83c', { interval: 10_000 }, { ...SETTINGS, roundTrip: 800 }],
  };
  for (const [name, parts] of Object.entries(CASES)) {
    it(`are known soon after the start for ${name}`, async () => {
      const { rig, countFor, forecast } = kiosk(...parts);
      assert.equal(forecast(), null);
      await rig.clock.advance(15_000);
      const early = forecast();
      await rig.clock.advance(2 * MINUTE);
      const counted = await countFor(5 * MINUTE);
      assertNear(early, counted, 0.15);
      assertNear(forecast(), counted, 0.01);
    });
  }

  it('add 160 bytes of headers to a request, and 80 to each ten seconds of silence', async () => {
    const reportAfterPoll = async (transport, interval) => {
      const rig = new Rig({ transport });
      rig.answer = () => Buffer.from('0302002A', 'hex');
      new Poller(openDevice(rig.bus, tableModel({ table: 'Address;Name\n0;Level', addressing: 'wire' })), {
        interval,
      });
      await rig.clock.advance(100);
      const { bytesPerMonth, bytesPerMonthWithHeaders } = reportOn(rig.bus);
      return [bytesPerMonth, bytesPerMonthWithHeaders];
    };
    // A request has 8 bytes and its reply 7. Over Modbus TCP they have 12 and 11.
    assert.deepEqual(await reportAfterPoll('rtu-tcp', 10_000), [259_200 * 15, 259_200 * 175]);
    assert.deepEqual(await reportAfterPoll('tcp', MINUTE), [43_200 * 23, 43_200 * (183 + 5 * 80)]);
    assert.deepEqual(await reportAfterPoll('serial', MINUTE), [43_200 * 15, null]);
  });

  it('follow a changed interval, and end with the last node', async () => {
    const { rig, node, forecast } = kiosk('alfalog', { interval: 1000 });
    await rig.clock.advance(500);
    const before = forecast();
    await node.stop();
    assert.equal(forecast(), null);
    node.start({ interval: 10_000 });
    await rig.clock.advance(500);
    assertNear(forecast(), before / 10, 0.05);
  });

  it('stay as they were while the link is down', async () => {
    const { rig, forecast } = kiosk('rs80', { interval: 1000 }, SETTINGS);
    await rig.clock.advance(12_000);
    const before = forecast();
    rig.dropLink({ staysDown: true });
    await rig.clock.advance(12_000);
    assert.equal(forecast(), before);
  });

  it('do not grow with a scan, a journal’s reading or a read on demand', async () => {
    const { rig, node, forecast } = kiosk('alfalog', { interval: 1000 });
    await rig.clock.advance(2500);
    const before = forecast();
    const journal = new JournalFollower(
      rig.simulate('rs83c', { unit: 2 }).device,
      { interval: 0 },
      { deliver() {} },
    );
    await rig.run(Promise.all([scanBus(rig.bus, { to: 3 }), journal.check(), node.poller.read()]));
    assert.equal(forecast(), before);
  });
});
