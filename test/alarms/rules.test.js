const assert = require('node:assert/strict');
const fc = require('fast-check');
const { matches } = require('#src/support/pattern');
const { Desk, INPUTS, RELAY, TRIP } = require('../support/alarm-desk');

describe('alarm rules', () => {
  const asInfo = { device: INPUTS, severity: 'info' };

  it('name an input, and make it a warning', () => {
    const desk = new Desk({ rules: [{ source: 'k3201/5', point: 'inputs.di2', label: 'Door open' }] });
    desk.event('inputs.di2', true, asInfo);
    desk.event('inputs.di3', true, asInfo);
    desk.event('inputs.di2', true, { ...asInfo, device: { ...INPUTS, unit: 6 } });
    assert.deepEqual(desk.column('id', 'label', 'severity'), [
      ['k3201/5/inputs/di2', 'Door open', 'warning'],
    ]);
  });

  it('find an input that is off from the start, of which no event tells', async () => {
    const desk = new Desk({ rules: [{ point: 'inputs.di1', when: 'inactive', severity: 'alarm' }] });
    await desk.state({ inputs: { di1: false } }, { device: INPUTS });
    assert.deepEqual(desk.column('label', 'severity'), [['Input DI1', 'alarm']]);
    desk.event('inputs.di1', true, asInfo);
    assert.deepEqual(desk.column('state'), ['cleared']);
  });

  it('go by the first that fits, and take a point off the list with info', () => {
    const rules = [
      { source: 'north/*', point: 'trip.*', severity: 'warning' },
      { point: 'trip.*', severity: 'info' },
    ];
    const desk = new Desk({ rules });
    for (const site of ['north', 'south']) desk.event(TRIP, true, { site });
    assert.deepEqual(desk.column('site', 'severity'), [['north', 'warning']]);
  });

  it('make each pulse an alarm that is already over, and count a redelivered one once', async () => {
    const desk = new Desk({ rules: [{ point: 'pulses.di1', delay: 5 }] });
    desk.event('pulses.di1', true, asInfo);
    desk.event('pulses.di1', true, asInfo);
    await desk.clock.advance(1000);
    desk.event('pulses.di1', true, asInfo);
    assert.deepEqual([desk.column('state', 'count'), desk.told], [[['cleared', 2]], ['raised', 'raised']]);
  });

  it('delay a signal', async () => {
    const desk = new Desk({ rules: [{ point: TRIP, delay: 2 }] });
    for (const value of [true, false, true]) {
      desk.event(TRIP, value);
      await desk.clock.advance(1900);
    }
    assert.deepEqual(desk.told, []);
    await desk.clock.advance(200);
    assert.deepEqual(desk.column('severity', 'count'), [['alarm', 1]]);
  });

  describe('with a limit', () => {
    const high = { point: 'primary.ia', when: 'above', limit: '400', hysteresis: 20 };
    async function activeAt(desk, values) {
      const seen = [];
      for (const ia of values) {
        await desk.state({ primary: { ia } });
        seen.push(desk.manager.counts.active);
      }
      return seen;
    }

    it('raise beyond it, and clear only past the hysteresis', async () => {
      const desk = new Desk({ rules: [high] });
      assert.deepEqual(await activeAt(desk, [400, 400.1, 390, 380.1, 380, 399]), [0, 1, 1, 1, 0, 0]);
      assert.deepEqual(desk.column('id', 'label', 'value'), [
        ['rs80/1/primary/ia/above/400', 'Ia primary above 400', 400.1],
      ]);
    });

    it('do the same below it, with no rounding error at the edge', async () => {
      const desk = new Desk({ rules: [{ ...high, when: 'below', limit: 0.1, hysteresis: 0.2 }] });
      assert.deepEqual(await activeAt(desk, [0.1, 0, 0.29, 0.3]), [0, 1, 1, 0]);
    });

    it('wait out the delay, also if no further state comes', async () => {
      const desk = new Desk({ rules: [{ ...high, delay: 5 }] });
      for (const ia of [500, 390, 500, null, 500]) {
        await desk.state({ primary: { ia } });
        await desk.clock.advance(4000);
      }
      assert.deepEqual(desk.told, []);
      await desk.clock.advance(1000);
      assert.deepEqual(desk.told, [], 'one reading does not span the delay');
      await desk.clock.advance(59_000);
      assert.deepEqual(desk.told, []);
      await desk.clock.advance(1000);
      assert.deepEqual(desk.told, ['raised'], 'a sender of changes only has had no change to send');
    });

    it('are raised only by readings that span the delay, however slow the polls', async () => {
      const desk = new Desk({ rules: [{ ...high, delay: 5 }] });
      const seen = [];
      for (const ia of [500, 390, 500, 500]) {
        await desk.state({ primary: { ia } }, { deviceNode: 'relay' });
        await desk.clock.advance(9000);
        seen.push(desk.manager.counts.active);
      }
      assert.deepEqual(seen, [0, 0, 0, 1]);
    });

    it('take an unknown value for neither high nor low', async () => {
      const desk = new Desk({ rules: [high, { ...high, when: 'below', limit: 10 }] });
      await activeAt(desk, [500, null]);
      assert.deepEqual(desk.column('active', 'stale'), [[true, true]]);
    });

    it('keep two levels and several points apart', async () => {
      const desk = new Desk({
        rules: [high, { ...high, point: 'primary.i*', limit: 600, severity: 'alarm' }],
      });
      await desk.state({ primary: { ia: 700, ib: 700, ic: 500 } });
      assert.deepEqual(desk.column('point', 'severity'), [
        ['primary.ia', 'alarm'],
        ['primary.ib', 'alarm'],
        ['primary.ia', 'warning'],
      ]);
    });

    it('speak the chosen language, and use a channel’s own name', async () => {
      const desk = new Desk({ language: 'ru', rules: [{ ...high, point: 'channels.*.value', limit: 80 }] });
      await desk.state(
        { channels: { ch1: { name: 'Масло', value: 93 } } },
        { device: { ...RELAY, model: 'alfalog' } },
      );
      assert.deepEqual(desk.column('label', 'status'), [['Масло выше 80', 'Активен, не квитирован, первый']]);
    });

    it('clear a stored alarm whose rule is gone', async () => {
      const desk = new Desk({ rules: [high] });
      await activeAt(desk, [500]);
      assert.deepEqual(desk.restart({ rules: [{ ...high, limit: 450 }] }).column('state'), ['cleared']);
    });
  });

  for (const [config, message] of [
    [{ rules: 'none' }, /"rules" is "none"/],
    [{ rules: [{ point: 'a' }, null] }, /rule 2 .*"point" is missing/],
    [{ rules: [{ point: 'a', when: 'above', limit: '' }] }, /rule 1 .*"limit" is missing/],
    [{ rules: [{ point: 'a', severity: 'grave' }] }, /"severity" is "grave"/],
    [{ capacity: 0 }, /"capacity" is 0/],
  ]) {
    it(`name what is wrong in ${JSON.stringify(config)}`, () => {
      assert.throws(() => new Desk(config), { code: 'BAD_CONFIG', message });
    });
  }

  it('match patterns as a regular expression would', () => {
    const of = (...letters) => fc.string({ unit: fc.constantFrom(...letters), maxLength: 7 });
    const property = fc.property(of('a', 'b', '*'), of('a', 'b'), (pattern, text) => {
      assert.equal(matches(pattern, text), new RegExp(`^${pattern.replaceAll('*', '.*')}$`).test(text));
    });
    fc.assert(property, { seed: 7, numRuns: 3000 });
  });
});
