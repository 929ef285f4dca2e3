const assert = require('node:assert/strict');
const { cpSync, existsSync, mkdirSync, readFileSync, utimesSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { heard } = require('../iec104/desk');
const { Master } = require('../iec104/master');
const { Flow } = require('../support/flow');
const { imported } = require('../support/imported');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');
const { freePort } = require('../system/support/processes');

const SIMULATED = { id: 'bus', type: 'substation-bus', transport: 'simulator' };
/** No device is on it, so it opens no link. */
const REAL = { id: 'bus', type: 'substation-bus', transport: 'tcp', host: '127.0.0.1' };
const disabled = (nodes) => nodes.map((node) => ({ ...node, d: true }));

describe('what a node with a new id', () => {
  let flow;
  afterEach(() => Flow.stop());
  const folder = tempFolder();
  const fileOf = (type, id) => join(folder.path, 'substation', `substation-${type}`, `${id}.json`);
  const stored = (type, id) => JSON.parse(readFileSync(fileOf(type, id), 'utf8')).data;
  const start = async (nodes) => (flow = await Flow.start(nodes, { userDir: folder.path }));
  function store(type, id, data, version = 1) {
    mkdirSync(join(fileOf(type, id), '..'), { recursive: true });
    writeFileSync(fileOf(type, id), `${JSON.stringify({ version, data })}\n`);
  }

  describe('takes of tags', () => {
    const STATION = { id: 'st', type: 'substation-station', isConfig: true, sheet: 'name\nPumps\nFans' };
    const [one, two, three] = ['1', '2', '3'].map((suffix) =>
      imported([STATION, { id: 'bays', type: 'substation-bays', station: 'st' }], suffix),
    );
    const tag = (id, bay, text) => flow.ask(id, { command: 'tag', payload: { bay, text } }, 3);
    const tagsOf = async (id) =>
      Object.values((await flow.ask(id, { command: 'read' }, 1)).payload.bays).map((bay) => bay.tag?.text);
    const untilTags = (id, ...texts) => eventually(async () => String(await tagsOf(id)) === String(texts));

    it('those of an original that is deleted later, and each only once', async () => {
      await start([...one, ...two]);
      await tag('bays1', 'Pumps', 'Men at work');
      await flow.deploy(two, 'nodes');
      await untilTags('bays2', 'Men at work', undefined);
      await eventually(() => flow.logged('warn').some((text) => /taken over the tags .* Pumps/.test(text)));
      await flow.ask('bays2', { command: 'untag', payload: { bay: 'Pumps' } }, 3);
      await flow.deploy([...two, ...three]);
      await tag('bays3', 'Fans', 'Earthed');
      await flow.ask('bays3', { command: 'untag', payload: { bay: 'Pumps' } }, 3);
      await flow.deploy(two);
      await untilTags('bays2', undefined, 'Earthed');
    });

    it('those that its copy got while it was disabled', async () => {
      await start(one);
      await tag('bays1', 'Pumps', 'First');
      await flow.deploy([...disabled(one), ...two]);
      await tag('bays2', 'Fans', 'Second');
      await flow.deploy([...one, ...disabled(two)]);
      await untilTags('bays1', 'First', 'Second');
    });

    it('those of both, if the files of two stations fit', async () => {
      await start([...one, ...two]);
      await Promise.all([tag('bays1', 'Pumps', 'Men'), tag('bays2', 'Pumps', 'Crane')]);
      await flow.deploy(three);
      await eventually(async () => /^(Men; Crane|Crane; Men),$/.test(String(await tagsOf('bays3'))));
    });

    it('none of a simulated station, once there is a real bus', async () => {
      await start([...one, { ...SIMULATED, station: 'st1' }, { id: 'r', type: 'rs80', bus: 'bus' }]);
      await tag('bays1', 'Pumps', 'Only a test');
      await flow.deploy([...two, { ...REAL, port: await freePort() }]);
      assert.deepEqual(await tagsOf('bays2'), [undefined, undefined]);
    });
  });

  describe('sends to a dispatch centre', () => {
    const table = 'address,point,type\n1,rs80/1/fault,single';
    const link = (id, port) => ({ id, type: 'substation-iec104', port, table });
    async function heardAt(port) {
      const master = await eventually(() => Master.connect(port).catch(() => undefined));
      await master.start();
      await master.interrogate();
      master.close();
      return heard(master);
    }
    const queued = (port) => ({
      ...{ port, known: [], alarms: [], unconfirmed: [], groups: [{ addresses: [], acknowledged: 0 }] },
      changes: [[1, 1, 'rs80/1/fault', 'single', 1, Date.now(), false, 2]],
    });

    for (const id of ['new', 'link'])
      it(`no simulated trip, as ${id === 'new' ? 'a new node' : 'the example’s node'} on a real bus`, async () => {
        const port = await freePort();
        await start([
          SIMULATED,
          { id: 'r', type: 'rs80', bus: 'bus', interval: 20, wires: [['link'], ['link']] },
          link('link', port),
        ]);
        const { device, deviceNode } = await flow.message('r', 1);
        const payload = { point: 'fault', value: 'overcurrent1', severity: 'alarm', active: true };
        flow.send('link', { topic: 'rs80/1/fault', device, deviceNode, payload });
        await flow.status('link', ({ text }) => /\b2\b/.test(text));
        await flow.deploy([{ ...REAL, port: await freePort() }, link(id, port)]);
        assert.deepEqual(await heardAt(port), []);
      });

    it('a disabled node’s queue once, and not the queue of another port', async () => {
      const [port, other] = [await freePort(), await freePort()];
      store('iec104', 'old', queued(port));
      const old = disabled([link('old', port)]);
      await start([...old, link('other', other), link('new', port)]);
      assert.deepEqual([await heardAt(other), await heardAt(port)], [[], ['1=1']]);
      assert.equal(existsSync(fileOf('iec104', 'old')), false);
    });

    it('nothing of a node that was disabled long ago', async () => {
      const port = await freePort();
      store('iec104', 'old', queued(port));
      utimesSync(fileOf('iec104', 'old'), 1, 1);
      await start([...disabled([link('old', port)]), link('new', port)]);
      assert.deepEqual(await heardAt(port), []);
    });
  });

  describe('takes of a site or a centre', () => {
    const site = (id, name) => ({ id, type: 'substation-site', site: name });
    const centre = (id) => ({ id, type: 'substation-centre', directory: 'records', inUserFolder: true });
    const untilTaken = (type, id) => eventually(() => existsSync(fileOf(type, id)));

    it('only the real events, and no outbox without a name from a disabled site', async () => {
      const events = [true, false].map((simulated, at) => ({
        ...{ topic: `rs80/${at}/fault`, device: { simulated }, payload: {}, id: ['run', at + 1] },
      }));
      store('site', 'example', { site: 'north', centreConfirms: true, sent: 1, events, records: [] });
      cpSync(join(__dirname, '../fixtures/second-release/site-outbox.json'), fileOf('site', 'west'));
      await start([...disabled([site('west', 'west')]), site('north', 'north'), site('south', 'south')]);
      await untilTaken('site', 'north');
      const taken = stored('site', 'north').events.map(({ topic }) => topic);
      await Flow.stop();
      assert.deepEqual([taken, existsSync(fileOf('site', 'west'))], [['rs80/1/fault'], true]);
    });

    it('the ledger of the copy, and not that of its disabled original', async () => {
      for (const id of ['original', 'copy']) store('centre', id, [{ site: id, offers: true, events: {} }]);
      utimesSync(fileOf('centre', 'original'), new Date(), new Date(Date.now() - 60_000));
      await start([...disabled([centre('original')]), centre('new')]);
      await untilTaken('centre', 'new');
      assert.equal(stored('centre', 'new')[0].site, 'copy');
    });

    it('no alarm of a simulated site', async () => {
      const nodes = [
        { ...centre('centre'), wires: [['list']] },
        { id: 'list', type: 'substation-alarms' },
      ];
      store('centre', 'centre', [{ site: 'north', offers: false, events: {} }]);
      await start(nodes);
      const payload = { point: 'door', value: true, severity: 'alarm' };
      for (const [topic, simulated] of Object.entries({ example: true, hall: false }))
        flow.send('list', { site: 'north', topic, device: { simulated }, payload });
      const doorsOf = async (id) =>
        (await flow.ask(id, { command: 'read' }, 1)).payload.filter(({ point }) => point === 'door');
      assert.equal((await doorsOf('list')).length, 2);
      await flow.deploy(imported(nodes, '2'));
      assert.deepEqual(
        (await doorsOf('list2')).map(({ simulated }) => simulated),
        [false],
      );
    });
  });
});
