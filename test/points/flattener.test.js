const assert = require('node:assert/strict');
const { createBus, Flattener, influxOfReading, MODEL_IDS, openDevice } = require('#src/index');
const { flatten } = require('#src/support/tree');

const TIME = '2026-03-05T14:07:09.120+02:00';
const overMqtt = (message) => JSON.parse(JSON.stringify(message));
const pointsOf = (message, config) => new Flattener(config).take(message)[0].points;
const tag = (model) => ({ model, unit: 1, name: 'Feeder', simulated: false });
const messageOf = (model, state, more) => ({
  topic: `${model}/1`,
  device: tag(model),
  payload: { timestamp: TIME, quality: 'good', ...state },
  ...more,
});
const siteQuality = (site, value) => ({ site, topic: 'quality', payload: { point: 'quality', value } });
const values = (readings) =>
  readings.flatMap(({ points }) => points.map(({ id, value, quality }) => [id, value, quality]));

describe('flat points', () => {
  for (const model of MODEL_IDS.filter((id) => id !== 'device')) {
    it(`hold every value of a ${model}, and none while it is offline`, async () => {
      const device = openDevice(createBus({ transport: 'simulator' }), model);
      const state = await device.readState().finally(() => device.close());
      const points = pointsOf(overMqtt(messageOf(model, state)));
      assert.deepEqual(
        points.map(({ point, value }) => [point, value]),
        flatten(state).slice(2),
      );
      assert.deepEqual(pointsOf({ topic: `${model}/1`, payload: state }), points);
      const offline = pointsOf(messageOf(model, device.offlineState()));
      assert.deepEqual(
        offline.map(({ id, value, quality }) => [id, value, quality]),
        points.map(({ id }) => [id, null, 'offline']),
      );
    });
  }

  it('have the label and the unit of the register', () => {
    const message = messageOf('rs80', { primary: { ia: 97.5, ib: null } });
    assert.deepEqual(pointsOf(message, { points: 'primary.ia, primary.ib', language: 'ru' }), [
      {
        id: 'rs80/1/primary/ia',
        point: 'primary.ia',
        label: 'Ia перв.',
        value: 97.5,
        unit: 'A',
        quality: 'good',
        timestamp: TIME,
      },
      {
        id: 'rs80/1/primary/ib',
        point: 'primary.ib',
        label: 'Ib перв.',
        value: null,
        unit: 'A',
        quality: 'invalid',
        timestamp: TIME,
      },
    ]);
  });

  it('name a recorder’s channel as the recorder does, through an outage too', () => {
    const flattener = new Flattener({ points: 'channels.ch1.value' });
    const states = [{ channels: { ch1: { name: 'Масло', value: 61, unit: '°C' } } }, { quality: 'offline' }];
    const points = states.map((state) => flattener.take(messageOf('alfalog', state))[0].points[0]);
    assert.deepEqual(
      points.map(({ label, unit, value }) => [label, unit, value]),
      [
        ['Масло', '°C', 61],
        ['Масло', '°C', null],
      ],
    );
  });

  it('are chosen by patterns, in any of their forms', () => {
    for (const points of ['*.ia,health.ok,', ['*.ia', 'health.ok'], '["*.ia", "health.ok"]']) {
      const chosen = pointsOf(messageOf('rs80'), { points }).map(({ point }) => point);
      assert.deepEqual(chosen, ['primary.ia', 'secondary.ia', 'health.ok']);
    }
    assert.equal(pointsOf(messageOf('rs80'), { points: 'primary' }).length, 7);
    for (const points of ['[oops', [1], {}, '${UNSET}'])
      assert.throws(() => new Flattener({ points }), { code: 'BAD_CONFIG', message: /"points"/ });
  });

  it('lose their values with their site, and take none from what the broker has kept', () => {
    const flattener = new Flattener({ points: 'primary.ia' });
    const state = (site) => flattener.take(messageOf('rs80', { primary: { ia: 5 } }, { site }));
    for (const site of ['north', 'south', undefined]) state(site);
    const lost = (site) => [[`${site}/rs80/1/primary/ia`, null, 'offline']];
    assert.deepEqual(values(flattener.take(siteQuality('north', 'offline'))), lost('north'));
    assert.deepEqual(values(state('north')), lost('north'));
    assert.deepEqual(flattener.take(siteQuality('north', 'good')), []);
    assert.deepEqual(values(state('north')), [['north/rs80/1/primary/ia', 5, 'good']]);
    assert.deepEqual(values(flattener.take(siteQuality(undefined, 'offline'))), [
      ...lost('north'),
      ...lost('south'),
    ]);
  });

  it('keep a table’s names as they are written, under ids that MQTT can carry', () => {
    const state = JSON.parse(
      '{ "values": { "__proto__": 1, "a.b": 2, "a/#": 3, "a/%23": 4, "value": 5, "unit": "x" } }',
    );
    const device = { ...tag('device'), points: { 'values.a.b': { label: 'Load', unit: 'kW' } } };
    assert.deepEqual(
      pointsOf(messageOf('device', state, { device })).map(({ id, point, label, unit, value }) => [
        id,
        point,
        label,
        unit,
        value,
      ]),
      [
        ['device/1/values/__proto__', 'values.__proto__', '__proto__', null, 1],
        ['device/1/values/a.b', 'values.a.b', 'Load', 'kW', 2],
        ['device/1/values/a%2F%23', 'values.a/#', 'a/#', null, 3],
        ['device/1/values/a%2F%2523', 'values.a/%23', 'a/%23', null, 4],
        ['device/1/values/value', 'values.value', 'value', null, 5],
        ['device/1/values/unit', 'values.unit', 'unit', null, 'x'],
      ],
    );
  });

  it('come of nothing but a state', () => {
    assert.deepEqual(
      new Flattener().take({ topic: 'rs80/1/quality', payload: { point: 'quality', value: 'offline' } }),
      [],
    );
    for (const payload of [undefined, 5, '{"quality":"good"}', [], {}])
      assert.throws(() => new Flattener().take({ payload }), { code: 'BAD_INPUT' });
  });
});

describe('points for InfluxDB', () => {
  const influx = (message, points) => influxOfReading(new Flattener({ points }).take(message)[0]);

  it('leave out what has no value, and say why', () => {
    const state = { primary: { ia: 0, ib: null } };
    assert.deepEqual(influx(messageOf('rs80', state, { site: 'north' }), 'primary.ia, primary.ib'), {
      measurement: 'rs80',
      tags: { site: 'north', device: 'rs80/1', name: 'Feeder' },
      fields: { 'primary.ia': 0, quality: 'good', invalid: 'primary.ib' },
      timestamp: Date.parse(TIME),
    });
    assert.deepEqual(influx(messageOf('rs80', { ...state, quality: 'offline' })).fields, {
      quality: 'offline',
    });
  });

  it('never change the type of a field', () => {
    const { fields } = influx(
      messageOf('alfalog', { channels: { ch1: { name: '12i', unit: 250 } } }),
      '*1.name, *1.unit',
    );
    assert.deepEqual(fields, { 'channels.ch1.name': '12i ', 'channels.ch1.unit': '250', quality: 'good' });
    assert.deepEqual(
      [7, 'run', true].map(
        (mode) => Object.keys(influx(messageOf('device', { values: { mode } })).fields)[0],
      ),
      ['values.mode', 'text.values.mode', 'flag.values.mode'],
    );
  });
});
