const { LiteralDevice } = require('./literal-device');
const { MANUAL_VALUES } = require('./manual-values');
const { Rig } = require('./rig');

/** One device whose registers hold the manual's values, and the way to read it. */
function literalRig(model, { config, bus, strict } = {}) {
  const rig = new Rig(bus);
  const registers = new LiteralDevice(MANUAL_VALUES[model].registers, { strict });
  rig.answer = (unit, pdu) => registers.answer(pdu);
  const device = rig.open(model, config);
  return { rig, registers, device, read: () => rig.run(device.readState()) };
}

module.exports = { literalRig };
