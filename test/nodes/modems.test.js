const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { CONTENTS, LiteralRelay } = require('../support/literal-relay');
const { freePort, Modem, takePort } = require('../support/modem');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

describe('buses whose modems dial in', () => {
  afterEach(async () => {
    await Flow.stop();
    Modem.hangUpAll();
  });

  const folder = tempFolder();

  it('keep the journals of two like relays apart, over a redial in mid-journal and a restart', async () => {
    const port = await freePort();
    const relays = { a: new LiteralRelay('rs80'), b: new LiteralRelay('rs80') };
    const nodes = Object.keys(relays).flatMap((id) => [
      { id: `bus-${id}`, type: 'substation-bus', transport: 'tcp', listen: true, port, modemId: id },
      { id, type: 'substation-journal', bus: `bus-${id}`, interval: 20 },
    ]);
    const dial = async (id) =>
      Object.assign(await Modem.dial(port, `${id}\n`, { transport: 'tcp' }), {
        answer: (_unit, pdu) => relays[id].answer(pdu),
      });
    const trip = (id, tag) => relays[id].faults.add(CONTENTS.rs80Fault(tag, 100 * tag));
    const faults = (flow) =>
      ['a', 'b'].map((id) => flow.output(id, 1).map((msg) => msg.payload.secondary.ia));
    const isRecordRead = ({ pdu }) => pdu[0] === 0x20 && pdu[2] > 0;

    trip('a', 1);
    trip('b', 2);
    let flow = await Flow.start(nodes, { userDir: folder.path });
    await dial('a');
    (await dial('b')).once(() => dial('b'), isRecordRead);
    await eventually(() => faults(flow).flat().length === 2);
    assert.deepEqual(faults(flow), [[1], [2]]);

    await Flow.stop();
    trip('a', 3);
    trip('b', 4);
    flow = await Flow.start(nodes, { userDir: folder.path });
    await Promise.all(['a', 'b'].map(dial));
    await eventually(() => faults(flow).flat().length >= 2);
    assert.deepEqual(faults(flow), [[3], [4]]);
  });

  it('keep their modems through every kind of deploy, and free the port after the last', async () => {
    const port = await freePort();
    const kiosk = (id, config) => [
      {
        id: `bus-${id}`,
        type: 'substation-bus',
        transport: 'tcp',
        listen: true,
        port,
        modemId: id,
        ...config,
      },
      {
        id: `at-${id}`,
        type: 'substation-device',
        bus: `bus-${id}`,
        topic: id,
        interval: 0,
        addressing: 'wire',
        table: 'name,address\nmark,0',
      },
    ];
    const flow = await Flow.start([...kiosk('a'), ...kiosk('b')]);
    const modems = [
      await Modem.dial(port, 'a\r\n', { transport: 'tcp', value: 1 }),
      await Modem.dial(port, 'b\r\n', { transport: 'tcp', value: 2 }),
    ];
    const markAt = async (id) =>
      JSON.stringify((await flow.ask(`at-${id}`, {}, 1)).payload).match(/"mark":(\d)/)?.[1];
    for (const [type, timeout] of [
      ['full', 600],
      ['nodes', 700],
      ['flows', 800],
    ]) {
      assert.deepEqual([await markAt('a'), await markAt('b')], ['1', '2']);
      await flow.deploy([...kiosk('a', { timeout }), ...kiosk('b')], type);
    }
    await Modem.dial(port, 'c\r\n').then(({ socket }) => socket.end());
    await eventually(() => flow.logged('warn').length > 0);
    modems[0].socket.end();
    await flow.status('at-a', ({ fill, text }) => fill === 'red' && text === 'waiting for the modem');
    await flow.deploy(kiosk('b'), 'nodes');
    assert.equal(await markAt('b'), '2');
    assert.match(flow.logged('warn').join('|'), /^A modem at 127\.0\.0\.1 [^|]* id c,[^|]*$/);
    await flow.deploy([], 'full');
    await (await takePort(port)).free();
    await eventually(() => modems.every(({ isClosed }) => isClosed));
  });
});
