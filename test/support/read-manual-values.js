const assert = require('node:assert/strict');
const { createBus, MODEL_IDS, openDevice } = require('#src/index');
const { MANUAL_VALUES, readingOf } = require('./manual-values');
const { ZONE } = require('./rig');
const { eventually } = require('./wait');

/** The registers that a server must hold: the five models at units 1 to 5. */
const REGISTERS_BY_UNIT = Object.fromEntries(
  MODEL_IDS.map((model, index) => [index + 1, MANUAL_VALUES[model].registers]),
);

async function assertReadsManualValues(config) {
  const bus = createBus({ host: '127.0.0.1', timezone: ZONE, timeout: 5000, ...config });
  try {
    const devices = MODEL_IDS.map((model, index) => openDevice(bus, model, { unit: index + 1 }));
    await eventually(() => bus.link.state === 'up');
    for (const device of devices)
      assert.deepEqual(readingOf(await device.readState()), MANUAL_VALUES[device.model.id].state);
    const access = devices[0].access({ priority: 'command' });
    await access.writeRegister(0x0112, 435);
    await access.writeRegisters(0x0113, [7, 65535]);
    await access.writeCoil(0x2fff, true);
    assert.deepEqual(
      [await access.read('holding', 0x0112, 3), await access.read('coil', 0x2ffe, 2)],
      [
        [435, 7, 65535],
        [0, 1],
      ],
    );
  } finally {
    await bus.close();
  }
}

module.exports = { assertReadsManualValues, REGISTERS_BY_UNIT };
