const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { writeFileSync } = require('node:fs');
const { connect } = require('node:net');
const { join } = require('node:path');
const { Flow } = require('../support/flow');
const { assertReadsManualValues, REGISTERS_BY_UNIT } = require('../support/read-manual-values');
const { ROOT } = require('./support/installed');
const { freePort, Program, startCable, temporaryFolder } = require('./support/processes');
const { startSimulator } = require('./support/simulator');

const isListening = (port) =>
  new Promise((resolve) => {
    const socket = connect(port, '127.0.0.1', () => socket.end(() => resolve(true))).on('error', () =>
      resolve(false),
    );
  });

/** @param port a number, or the path of a serial port */
function startPymodbus(transport, port, registers = REGISTERS_BY_UNIT) {
  const file = join(temporaryFolder(), 'registers.json');
  writeFileSync(file, JSON.stringify(registers));
  // Debian's own Python, which has Debian's packages.
  return new Program('/usr/bin/python3', [
    join(__dirname, 'support/pymodbus_server.py'),
    file,
    transport,
    port,
  ]);
}

describe('against a pymodbus server', () => {
  for (const transport of ['rtu-tcp', 'tcp']) {
    it(`all five models read as the manuals say over ${transport}, and writes arrive`, async () => {
      const port = await freePort();
      const server = startPymodbus(transport, port);
      await server.until(() => isListening(port));
      await assertReadsManualValues({ transport, port }).finally(() => server.stop());
    });
  }
});

describe('a meter that pymodbus plays, on one serial line with a relay', () => {
  it('is read and written from its table, and a row that it refuses is null', async () => {
    const cable = await startCable();
    const meter = { input: { 0: [0x4366, 0x8000], 12: [0xfc2d, 0xffff] }, holding: { 20: 50 } };
    const server = startPymodbus('serial', cable.devices, { 1: REGISTERS_BY_UNIT[1], 9: meter });
    const table = [
      'name,address,type,order,scale,access',
      'voltage,30001,float32,ABCD,,',
      'power,30013,int32,CDAB,0.1,',
      'limit,40021,uint16,,0.1,rw',
      'absent,460001,uint16,,,',
    ].join('\n');
    try {
      const flow = await Flow.start([
        { id: 'bus', type: 'substation-bus', path: cable.master, baudRate: 115200, timeout: 2000 },
        { id: 'relay', type: 'rs80', bus: 'bus', unit: 1 },
        {
          id: 'meter',
          type: 'substation-device',
          bus: 'bus',
          unit: 9,
          table,
          addressing: 'modicon',
          allowWrite: true,
        },
      ]);
      const isGood = ({ payload }) => payload.quality === 'good';
      await flow.message('relay', 1, isGood);
      const { payload } = await flow.message('meter', 1, isGood);
      assert.deepEqual(payload.values, { voltage: 230.5, power: -97.9, limit: 5, absent: null });
      await flow.ask('meter', { command: 'writeSettings', payload: { limit: 7.5 } }, 3);
      assert.equal((await flow.ask('meter', {}, 1)).payload.values.limit, 7.5);
    } finally {
      await Flow.stop();
      await server.stop();
      await cable.stop();
    }
  });
});

describe('the nodes write to a pymodbus server', () => {
  let server, cable;

  async function startServer(transport) {
    cable = transport === 'serial' ? await startCable() : undefined;
    const port = await freePort();
    server = startPymodbus(transport, cable?.devices ?? port);
    if (!cable) await server.until(() => isListening(port));
    return { transport, path: cable?.master, host: '127.0.0.1', port };
  }

  afterEach(async () => {
    await Flow.stop();
    await server.stop();
    await cable?.stop();
  });

  for (const transport of ['rtu-tcp', 'tcp', 'serial']) {
    it(`change and restore settings, and send a control, over ${transport}`, async () => {
      const node = (type, unit) => ({
        id: type,
        type,
        unit,
        bus: 'bus',
        control: 'direct',
        allowWrite: true,
      });
      const flow = await Flow.start([
        {
          id: 'bus',
          type: 'substation-bus',
          baudRate: 115200,
          timeout: 5000,
          ...(await startServer(transport)),
        },
        node('rs80', 1),
        node('recorder4ch', 4),
      ]);
      const ask = async (id, command, payload) => {
        const reply = await flow.ask(id, { command, payload }, 3);
        assert.equal(reply.error, undefined);
        return reply.payload;
      };
      const raw = async (id, table, address, count) =>
        (await ask(id, 'readRegisters', { table, address, count })).values;
      for (const id of ['rs80', 'recorder4ch'])
        await server.until(() => flow.output(id, 1).some(({ payload }) => payload.quality === 'good'));

      for (const [id, change, address, words] of [
        ['rs80', { 'names.feeder': 'Ф-13' }, 0xf8, [0xd42d, 0x3133]],
        ['recorder4ch', { 'channels.ch1.scaleHigh': 812.6 }, 7, [0x444b, 0x2666]],
      ]) {
        const before = await raw(id, 'holding', address, 2);
        const backup = JSON.stringify(await ask(id, 'readSettings'));
        await ask(id, 'writeSettings', change);
        assert.deepEqual(await raw(id, 'holding', address, 2), words);
        const { changes } = await ask(id, 'writeSettings', backup);
        assert.deepEqual(
          changes.map(({ path }) => path),
          Object.keys(change),
        );
        assert.deepEqual(await raw(id, 'holding', address, 2), before);
      }

      assert.deepEqual(await ask('rs80', 'control', { target: 'breakerOpen', value: true }), {
        accepted: true,
      });
      assert.deepEqual(await raw('rs80', 'coil', 0x3008, 3), [0, 1, 0]);
    });
  }
});

for (const mode of ['tcp', 'rtu']) {
  describe(`mbpoll against our simulator, over ${mode}`, () => {
    let cable, simulator, target;

    before(async () => {
      cable = mode === 'rtu' ? await startCable() : undefined;
      simulator = await startSimulator(ROOT, cable ? ['--serial', cable.devices] : ['--port', '0']);
      target = cable ? ['-b', '9600', '-P', 'none', cable.master] : ['-p', simulator.port, '127.0.0.1'];
    });
    after(async () => {
      await simulator.stop();
      await cable?.stop();
    });

    /** @param type mbpoll's: 0 coils, 1 discrete inputs, 3 input registers, 4 holding registers */
    function poll(unit, type, address, count, ...options) {
      const args = [
        '-m',
        mode,
        '-0',
        '-1',
        '-o',
        '5',
        '-a',
        unit,
        '-t',
        type,
        '-r',
        address,
        '-c',
        count,
        ...options,
        ...target,
      ];
      const output = execFileSync('mbpoll', args.map(String), { encoding: 'utf8', stdio: 'pipe' });
      return [...output.matchAll(/^\[\d+\]:\s+(\S+)/gm)].map(([, value]) => Number(value));
    }

    it('finds a РС80’s name, currents, ratios and inputs where the manual has them', async () => {
      await simulator.tell('set 1 {"secondary":{"ia":4.12,"ib":4.09,"ic":0.29,"i0":1.25},"inputs.di3":true}');
      assert.deepEqual(poll(1, '4:hex', 0, 3), [0x5043, 0x3830, 0x4d50]);
      assert.deepEqual(poll(1, 4, 0x30, 4), [412, 409, 29, 125]);
      assert.deepEqual(poll(1, 4, 0x50, 3), [40, 30, 60]);
      assert.deepEqual(poll(1, 1, 0x2010, 4), [1, 0, 1, 0]);
    });

    it('finds a РС83-C’s current and latches', async () => {
      await simulator.tell('set 2 {"currents.i2":0.035,"inputs.di8":true}');
      assert.deepEqual(poll(2, 3, 0x32, 1), [35]);
      assert.deepEqual(poll(2, 4, 0x25, 1), [0x0102]);
    });

    it('finds an Альфалог’s values and error values', async () => {
      await simulator.tell('set 3 {"channels.ch1.value":-199.9,"channels.ch2.status":"burnoutHigh"}');
      assert.deepEqual(poll(3, '3:int', 0xce, 3, '-B'), [-1999, 1, -250_000_000]);
      assert.deepEqual(poll(3, 0, 0, 1), [1]);
    });

    it('finds a recorder’s floats', async () => {
      await simulator.tell('set 4 {"channels.ch2":{"value":812.5,"signal":33.75}}');
      assert.deepEqual(poll(4, '3:float', 12, 2, '-B'), [812.5, 33.75]);
    });

    it('finds a К-3201’s pulse until a read from the other side clears it', async () => {
      await simulator.tell('set 5 {"pulses.di2":true}');
      assert.deepEqual(
        [poll(5, 4, 0x0c, 2), poll(5, 4, 0x0c, 2), poll(5, 4, 0x0e, 2), poll(5, 4, 0x0c, 2)],
        [
          [7, 5],
          [7, 5],
          [5, 5],
          [5, 5],
        ],
      );
    });

    it('is refused outside a device’s map', () => {
      assert.throws(() => poll(4, 3, 48, 1), /Illegal data address/);
    });
  });
}
