const assert = require('node:assert/strict');
const { Device } = require('#src/device/device');
const { tableModel } = require('#src/models/table/model');
const { Rig } = require('../support/rig');

describe('a table’s simulated device', () => {
  it('counts energy, and starts over where its register is full', async () => {
    const rig = new Rig();
    const table = 'name,address,type,unit\nlarge,0,float32,кВт·ч\nsmall,2,uint16,Wh';
    const device = new Device(rig.bus, tableModel({ table, addressing: 'wire' }), {});
    rig.simulator.add(device.model, device.unit);
    await rig.clock.advance(3 * 3_600_000);
    const { large, small } = (await rig.run(device.readState())).values;
    assert.deepEqual([Math.round(large), Math.round(small / 100)], [84, 185]);
  });
});
