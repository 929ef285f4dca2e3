const { once } = require('node:events');
const { ServerTCP } = require('modbus-serial');
const { freePort } = require('../system/support/processes');
const { LiteralDevice } = require('../support/literal-device');
const { assertReadsManualValues, REGISTERS_BY_UNIT } = require('../support/read-manual-values');

describe('against a modbus-serial server', () => {
  it('all five models read as the manuals say, and writes arrive', async () => {
    const units = Object.fromEntries(
      Object.entries(REGISTERS_BY_UNIT).map(([unit, tables]) => [unit, new LiteralDevice(tables)]),
    );
    const port = await freePort();
    const server = new ServerTCP(
      {
        getHoldingRegister: (address, unit) => units[unit].get('holding', address),
        getInputRegister: (address, unit) => units[unit].get('input', address),
        getCoil: (address, unit) => units[unit].get('coil', address),
        getDiscreteInput: (address, unit) => units[unit].get('discrete', address),
        setRegister: (address, value, unit) => units[unit].set('holding', address, value),
        setCoil: (address, value, unit) => units[unit].set('coil', address, Number(value)),
      },
      { host: '127.0.0.1', port },
    );
    await once(server, 'initialized');
    try {
      await assertReadsManualValues({ transport: 'tcp', port });
    } finally {
      await new Promise((resolve) => server.close(resolve));
    }
  });
});
