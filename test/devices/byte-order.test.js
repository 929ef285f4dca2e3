const assert = require('node:assert/strict');
const { words } = require('../support/bytes');
const { literalRig } = require('../support/literal-rig');
const { Rig } = require('../support/rig');

describe('byteOrder: auto', () => {
  function alfalogWith(channels, config) {
    const parts = literalRig('alfalog', { config });
    parts.registers.set('input', 0xce, [...words(channels), ...new Array(24).fill(0)].slice(0, 24));
    return parts;
  }

  const BURNOUTS = { ABCD: 'F119 4D80', CDAB: '4D80 F119', BADC: '19F1 804D', DCBA: '804D 19F1' };
  const VALUES = { ABCD: '0000 04D2', CDAB: '04D2 0000', BADC: '0000 D204', DCBA: 'D204 0000' };
  for (const order of Object.keys(BURNOUTS)) {
    it(`finds ${order} in an Альфалог from an error value`, async () => {
      const { device, read } = alfalogWith(`${VALUES[order]} 0000 0001 ${BURNOUTS[order]}`);
      assert.equal((await read()).channels.ch1.value, 123.4);
      assert.deepEqual(device.byteOrders, [order]);
    });
  }

  for (const order of ['ABCD', 'CDAB']) {
    it(`finds ${order} in an Альфалог from one ordinary value`, async () => {
      assert.equal((await alfalogWith(`${VALUES[order]} 0000 0001`).read()).channels.ch1.value, 123.4);
    });
  }

  it('does not guess between 1 and 65536, and keeps the order once it is clear', async () => {
    const { registers, read } = alfalogWith('0001 0000 0000 0000');
    const { ch1, ch2 } = (await read()).channels;
    assert.deepEqual([ch1.value, ch1.status, ch2.value, ch2.status], [null, 'byteOrderUnknown', 0, 'ok']);
    registers.set('input', 0xce, 2);
    assert.equal((await read()).channels.ch1.value, 2);
    registers.set('input', 0xce, 1);
    assert.equal((await read()).channels.ch1.value, 1);
  });

  it('shows no impossible value as good under a wrong order that the user chose', async () => {
    const { ch1 } = (await alfalogWith('04D2 0000 0000 0001', { byteOrder: 'ABCD' }).read()).channels;
    assert.deepEqual([ch1.value, ch1.status], [null, 'invalid']);
  });

  it('knows all the Альфалог’s error values', async () => {
    const errors = {
      F37BA780: 'overRange',
      F2E31100: 'underRange',
      F24A7A80: 'sensorError',
      F1B1E400: 'noModule',
      F1194D80: 'burnoutHigh',
      F080B700: 'burnoutLow',
      '0F7F4900': 'burnoutLow',
    };
    for (const [raw, status] of Object.entries(errors)) {
      assert.equal((await alfalogWith(raw).read()).channels.ch1.status, status, raw);
    }
  });

  function recorderWith(value, coldJunction, scaleHigh) {
    const parts = literalRig('recorder4ch');
    parts.registers.set('holding', 7, words(scaleHigh));
    parts.registers.set('input', 4, [
      ...words(`0000 ${value} 0000 0000 ${coldJunction}`),
      ...new Array(21).fill(0),
    ]);
    return parts;
  }

  const FLOATS = {
    ABCD: ['444B 2666', '41AA 6666', '42C8 0000'],
    CDAB: ['2666 444B', '6666 41AA', '0000 42C8'],
    BADC: ['4B44 6626', 'AA41 6666', 'C842 0000'],
    DCBA: ['6626 4B44', '6666 AA41', '0000 C842'],
  };
  for (const [order, floats] of Object.entries(FLOATS)) {
    it(`finds ${order} in a recorder from its settings and its cold junction`, async () => {
      const { device, read } = recorderWith(...floats);
      assert.equal((await read()).channels.ch1.value, 812.6);
      assert.deepEqual(device.byteOrders, [order]);
    });
  }

  it('does not guess in a recorder that offers only zeros', async () => {
    const { ch1, ch2 } = (await recorderWith('444B 2666', '0000 0000', '0000 0000').read()).channels;
    assert.deepEqual([ch1.value, ch1.status, ch2.value, ch2.status], [null, 'byteOrderUnknown', 0, 'ok']);
  });

  for (const model of ['alfalog', 'recorder4ch']) {
    it(`follows a simulated ${model} in each order`, async () => {
      for (const byteOrder of Object.keys(FLOATS)) {
        const rig = new Rig();
        const { device, simulated } = rig.simulate(model);
        simulated.set({
          'channels.ch1.value': -123.4,
          'channels.ch2.status': model === 'alfalog' ? 'overRange' : 'off',
        });
        simulated.configure({ byteOrder });
        assert.equal((await rig.run(device.readState())).channels.ch1.value, -123.4, byteOrder);
      }
    });
  }
});
