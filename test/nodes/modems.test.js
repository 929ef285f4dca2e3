const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { freePort, Modem, takePort } = require('../support/modem');
const { eventually } = require('../support/wait');

describe('buses whose modems dial in', () => {
  afterEach(async () => {
    await Flow.stop();
    Modem.hangUpAll();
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
