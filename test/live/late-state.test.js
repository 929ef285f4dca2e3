const assert = require('node:assert/strict');
const { readMessage } = require('#src/live/message');
const { Picture } = require('#src/live/picture');
const { MODELS } = require('#src/index');
const { RELAY } = require('../support/alarm-desk');
const { VirtualClock } = require('../support/virtual-clock');

describe('a state that was on its way when its node stopped', () => {
  for (const isFirst of [false, true])
    it(`is old, and its device is known to be of this process${isFirst ? ', also if it is the first' : ''}`, () => {
      let poller = { model: MODELS.rs80, interval: 1000 };
      const picture = new Picture({ clock: new VirtualClock(), pollerOf: () => poller }, () => ({}));
      const state = readMessage({
        topic: 'rs80/1',
        device: RELAY,
        deviceNode: 'relay',
        payload: { quality: 'good' },
      });
      const wire = { message: { topic: 'rs80/1', device: RELAY, deviceNode: 'relay' }, hasStates: false };
      if (isFirst)
        picture.takePoll({ deviceNode: 'relay', model: 'rs80', unit: 1, state: state.state, wire });
      else picture.takeState(state);
      poller = undefined;
      picture.takePoll({ deviceNode: 'relay', model: 'rs80', unit: 1 });
      const { device } = picture.takeState(state);
      assert.deepEqual([picture.qualityOf(device), device.isLocal], ['old', true]);
    });
});
