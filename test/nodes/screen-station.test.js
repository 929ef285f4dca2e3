const assert = require('node:assert/strict');
const { mkdtempSync, rmSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { AT_REST, stationNodes } = require('../support/diagram-station');
const { Flow } = require('../support/flow');
const { askScreen } = require('../support/screen');
const { eventually } = require('../support/wait');

const FEEDER = '<b>Ф.1/2';
const screen = { id: 'screen', type: 'substation-screen', allowControl: true };

describe('a screen node with a station', () => {
  let flow;
  afterEach(() => Flow.stop());
  const overview = async () => (await askScreen(flow, 'overview')).payload;
  const station = (test, index = 0) =>
    eventually(async () => {
      const one = (await overview()).stations[index];
      return one && test(one) && one;
    });
  const positions = ({ bays }) => bays.map(({ inStation }) => inStation.breaker);
  const isWhole = (one) =>
    one.bays.every(({ inStation }) => inStation.breaker === 'closed' && inStation.current.value > 0);
  const isUnknown = (one) =>
    one.quality === 'old' &&
    one.sections.every(([, supply]) => supply === null) &&
    one.bays.every(
      ({ inStation: { breaker, earthing, supply }, bay }) =>
        !(breaker ?? earthing ?? supply ?? bay?.position),
    );
  const set = (id, payload) => flow.ask(id, { payload }, 1);
  async function start(nodes, names = ['a']) {
    flow = await Flow.start(nodes);
    for (const name of names) await set(`${name}-sim9`, AT_REST);
  }
  const asking = (key) => (command, more) => askScreen(flow, command, { key, ...more });
  async function openBreaker(ask) {
    for (const command of ['select', 'control'])
      assert.equal((await ask(command, { target: 'breakerOpen' })).failure, undefined);
  }

  it('shows its relays as bays only, and its state as no device', async () => {
    await start([...stationNodes('a', ['screen']), screen]);
    await set('a-sim1', { 'primary.ia': 200, 'primary.ib': 120, 'primary.ic': 100, 'breaker.life': 40 });
    const { bays, sections } = await station((one) => isWhole(one) && one.bays[0].inStation.life === 40);
    assert.deepEqual(
      bays.map(({ name }) => name),
      ['Incomer', FEEDER, 'Coupler', '__proto__'],
    );
    assert.deepEqual(
      [bays[0], bays[3]].map(({ inStation }) => inStation.current.value),
      [200, 120],
    );
    assert.deepEqual(sections, [
      ['1', 'fed'],
      ['2', 'fed'],
    ]);
    assert.deepEqual(
      (await overview()).devices.map(({ key }) => key),
      ['a-inputs'],
    );
    assert.equal((await askScreen(flow, 'devices')).payload.length, 4);
    const { payload: spare } = await asking(bays[3].key)('device');
    assert.deepEqual([spare.name, spare.control, spare.station.canTag], ['__proto__', 'off', true]);

    await openBreaker(asking(bays[1].key));
    await station(
      (one) => one.bays[1].inStation.operations === 1 && one.bays[1].inStation.supply === 'isolated',
    );
  });

  it('gives a bay the station’s alarms, and says so if its relay is not wired', async () => {
    const nodes = stationNodes('a', ['screen']);
    nodes.find(({ id }) => id === 'a-relay3').wires = [];
    await start([...nodes, screen]);
    await set('a-sim9', { 'inputs.di1': true, 'inputs.di2': true });
    const { bays } = await station(
      (one) => one.local === true && one.bays[1].troubles[0]?.severity === 'alarm',
    );
    assert.match(bays[1].troubles[0].label, /earth/i);
    assert.deepEqual(
      [bays[2].troubles[0].label, bays[2].inStation.current.value],
      ['No data from its relay', null],
    );
  });

  it('keeps two stations with the same topics apart, and draws one with two nodes once', async () => {
    const again = {
      id: 'again',
      type: 'substation-bays',
      station: 'a-station',
      topic: 'other',
      wires: [['screen']],
    };
    const nodes = [...stationNodes('a', ['screen']), ...stationNodes('b', ['screen']), screen];
    await start(nodes, ['a', 'b']);
    await set('a-sim1', { 'primary.ia': 900 });
    await set('b-sim1', { 'primary.ia': 700 });
    const [b, a] = [await station(isWhole, 1), await station(isWhole)];
    await openBreaker(asking(b.bays[1].key));
    await station((one) => one.bays[0].inStation.current.value === 700 && positions(one)[1] === 'open', 1);
    await station((one) => one.bays[0].inStation.current.value === 900 && isWhole(one));
    await flow.deploy([...nodes, again], 'nodes');
    await flow.message('again', 1);
    assert.deepEqual(
      (await overview()).stations.map(({ key }) => key),
      [a.key, b.key],
    );
  });

  it('knows no position once the bays node is deleted', async () => {
    const nodes = [...stationNodes('a', ['screen']), screen];
    await start(nodes);
    const { bays } = await station(isWhole);
    await flow.deploy(
      nodes.filter(({ id }) => id !== 'a-bays'),
      'nodes',
    );
    assert.ok(isUnknown((await overview()).stations[0]));
    assert.equal((await asking(bays[1].key)('tag', { text: 'Work' })).failure.code, 'NOT_ALLOWED');
    await flow.deploy(nodes, 'nodes');
    await station(isWhole);
  });

  it('shows the station as soon as its relays, after a deploy of the screen alone', async () => {
    const nodes = stationNodes('a', ['screen']);
    await start([...nodes, screen]);
    await station(isWhole);
    await flow.deploy([...nodes, { ...screen, language: 'ru' }], 'nodes');
    const first = await eventually(async () => {
      const shown = await overview();
      return shown.stations.length + shown.devices.length > 0 && shown;
    });
    assert.deepEqual([first.stations.length, first.devices.filter(({ bay }) => bay)], [1, []]);
  });

  it('takes no relay for a bay once its bus has left the station', async () => {
    const nodes = [...stationNodes('a', ['screen']), screen];
    await start(nodes);
    await station(isWhole);
    await flow.deploy(
      nodes.map((node) => (node.id === 'a-bus' ? { ...node, station: '' } : node)),
      'nodes',
    );
    await eventually(async () => (await overview()).devices.length === 4);
    const { bays } = await station((one) => one.quality === 'offline');
    assert.deepEqual([bays[0].bay, bays[0].inStation.current.value], [undefined, null]);
  });

  it('places a tag, and neither removes nor replaces one that the page has not shown', async () => {
    await start([...stationNodes('a', ['screen']), screen, { ...screen, id: 'wall', allowControl: false }]);
    const { key } = (await station(isWhole)).bays[1];
    const ask = asking(key);
    const tag = async () => (await ask('device')).payload.inStation.tag;
    assert.equal((await ask('tag', { text: '' })).failure.code, 'BAD_INPUT');
    await askScreen(flow, 'tag', { key, text: 'Men at work' }, { user: 'olga' });
    const seen = await tag();
    assert.deepEqual([seen.text, seen.user], ['Men at work', 'olga']);
    assert.match((await ask('device')).payload.obstacles.join(), /Men at work/);
    await openBreaker(ask);

    await flow.ask(
      'a-bays',
      { command: 'tag', user: 'olga', payload: { bay: FEEDER, text: 'Cable test' } },
      3,
    );
    flow.send('wall', flow.output('a-bays', 1).at(-1));
    const refusals = [
      await ask('untag', { seen }),
      await ask('untag'),
      await ask('tag', { text: 'Mine' }),
      await askScreen(flow, 'untag', { key, seen: await tag() }, { screen: 'wall' }),
    ];
    assert.deepEqual(
      refusals.map(({ failure }) => /changed|switched off/.exec(failure.brief)[0]),
      ['changed', 'changed', 'changed', 'switched off'],
    );
    assert.equal((await tag()).text, 'Cable test');
    await ask('untag', { seen: await tag() });
    assert.equal(await tag(), null);
  });

  it('says why a breaker cannot be closed, also without a bays node, and words the refusal alike', async () => {
    await start([...stationNodes('a', ['screen']).filter(({ id }) => id !== 'a-bays'), screen]);
    const ask = asking('a-relay2');
    const obstacles = (count) =>
      eventually(async () => {
        const { payload } = await ask('device');
        return payload?.obstacles.length === count && payload.obstacles;
      });
    await obstacles(0);
    await openBreaker(ask);
    await set('a-sim9', { 'inputs.di2': true });
    assert.match((await obstacles(1))[0], /earthing switch/);
    await ask('select', { target: 'breakerClose' });
    const { brief, message } = (await ask('control', { target: 'breakerClose' })).failure;
    assert.match(`${brief} ${message}`, /earthing switch/);
    assert.doesNotMatch(`${brief} ${message}`, /msg\.|override|k3201/);

    await flow.ask('a-sim1', { command: 'fault', payload: { reclose: 'none' } }, 1);
    await eventually(async () => /not reset/.test((await asking('a-relay1')('device')).payload.obstacles[0]));
  });

  it('shows what it can of a station that it cannot read', async () => {
    flow = await Flow.start([screen]);
    const send = (topic, bays, payload) =>
      flow.send('screen', {
        site: 'north',
        topic,
        device: { name: topic, bays },
        payload: { quality: 'good', ...payload },
      });
    send('a', [{ name: {} }], {});
    const bay = {
      name: 'A',
      kind: 'feeder',
      section: 'constructor',
      switches: ['breaker'],
      relay: '__proto__',
    };
    send('b', [bay], {
      bays: 7,
      sections: [],
      operations: { A: -1 },
      alarms: [null, { label: 1 }],
      local: 'no',
    });
    const b = await station(() => true, 1);
    const { stations, devices } = await overview();
    assert.match(stations[0].troubles[0].label, /cannot be read/);
    assert.deepEqual(
      [positions(b), b.sections, b.local, b.bays[0].inStation.operations],
      [[null], [['constructor', null]], null, null],
    );
    assert.deepEqual([devices, flow.errors], [[], []]);
  });

  describe('at a centre', () => {
    let directory;
    before(() => (directory = mkdtempSync(join(tmpdir(), 'centre-'))));
    after(() => rmSync(directory, { recursive: true }));
    const ends = () => [
      { id: 'site', type: 'substation-site', site: 'north' },
      { id: 'centre', type: 'substation-centre', directory, wires: [['screen']] },
      screen,
    ];
    /** As a broker would: the newest state under each topic. */
    function deliver(retain = false) {
      const states = flow.output('site', 1).filter(({ topic }) => topic.includes('/state/'));
      for (const { topic, payload } of new Map(states.map((one) => [one.topic, one])).values())
        flow.send('centre', { topic, payload: JSON.parse(JSON.stringify(payload)), retain });
    }
    const delivered = (test, index) => station((one) => (deliver(), test(one)), index);
    const published = () =>
      flow.message('site', 1, ({ payload }) => payload.payload?.bays?.Coupler.breaker === 'closed');

    it('knows no position from a retained state or a lost site, and offers no command', async () => {
      await start([...stationNodes('a', ['site']), ...ends()]);
      await published();
      deliver(true);
      assert.ok(isUnknown(await station(() => true)));
      await flow.ask('a-bays', { command: 'tag', payload: { bay: FEEDER, text: 'Work' } }, 3);
      const { site, bays } = await delivered((one) => isWhole(one) && one.bays[1].inStation.tag);
      assert.deepEqual([site, (await overview()).devices.length], ['north', 1]);
      const ask = asking(bays[1].key);
      const { control, station: facts, inStation } = (await ask('device')).payload;
      assert.deepEqual([control, facts.canTag], ['off', false]);
      assert.equal((await ask('untag', { seen: inStation.tag })).failure.code, 'NOT_ALLOWED');
      assert.equal((await ask('select', { target: 'breakerOpen' })).failure.code, 'CLOSED');

      const will = { payload: { point: 'quality', value: 'offline' } };
      flow.send('centre', { topic: 'substation/north/event/quality', payload: will });
      const lost = await station(isUnknown);
      assert.deepEqual(
        [lost.bays[0].inStation.current.value, lost.bays[1].inStation.tag.text],
        [null, 'Work'],
      );
    });

    it('keeps a site’s two stations with the same topics apart', async () => {
      await start([...stationNodes('a', ['site']), ...stationNodes('b', ['site']), ...ends()], ['a', 'b']);
      await set('a-sim1', { 'primary.ia': 900 });
      await set('b-sim1', { 'primary.ia': 700 });
      await eventually(async () => (deliver(), (await overview()).stations.length === 2));
      for (const [index, current] of [900, 700].entries())
        await delivered((one) => isWhole(one) && one.bays[0].inStation.current.value === current, index);
    });
  });
});
