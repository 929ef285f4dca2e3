const assert = require('node:assert/strict');
const { NORMAL, status } = require('#src/device/point');
const { EventDetector } = require('#src/polling/event-detector');
const { scaled } = require('#src/registers/numbers');
const { label } = require('#src/support/label');
const { VirtualClock } = require('../support/virtual-clock');

const CONDITIONS = {
  still: NORMAL,
  moving: { active: true, severity: 'info', ifLasting: { after: 5000, severity: 'alarm' } },
  gone: { ...NORMAL, ifLost: 'warning' },
  unclear: { active: true, severity: 'warning', isInconclusive: true },
};

describe('the events of a condition that depends on its past', () => {
  /** One poll a second; each event as its second, previous value, value and severity. */
  async function eventsOf(values) {
    const clock = new VirtualClock();
    const model = { state: { part: status(scaled(0), label('Part'), CONDITIONS) } };
    const detector = new EventDetector({ model, bus: { clock, config: { language: 'en-US' } } });
    const events = [];
    for (const [second, value] of values.entries()) {
      for (const event of detector.detect('', 'good', [value]))
        events.push(`${second} ${event.previous} ${event.value} ${event.severity}`);
      await clock.advance(1000);
    }
    return events;
  }
  const moving = (seconds) => new Array(seconds).fill('moving');

  it('are info at the change, and one alarm once it has lasted', async () => {
    assert.deepEqual(await eventsOf(['still', ...moving(9), 'still']), [
      '1 still moving info',
      '6 moving moving alarm',
      '10 moving still info',
    ]);
  });

  it('count the time anew at each change', async () => {
    const events = await eventsOf([...moving(5), 'still', ...moving(5)]);
    assert.deepEqual(events, ['5 moving still info', '6 still moving info']);
  });

  it('warn of a loss, also across an outage', async () => {
    assert.deepEqual(await eventsOf(['still', null, 'gone', 'gone']), ['2 still gone warning']);
  });

  it('do not warn of what was never there', async () => {
    assert.deepEqual(await eventsOf(['gone', 'unclear', 'gone']), [
      '1 gone unclear warning',
      '2 unclear gone info',
    ]);
  });
});
