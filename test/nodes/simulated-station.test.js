const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');

const SHEET = 'name,kind,relay\nIncomer,incomer,rs80/1\nPumps,feeder,rs80/2';

/** Two of them have the same units and the same sheet. */
const site = (id, hasStation = true) => [
  { id: `${id}-station`, type: 'substation-station', sheet: SHEET },
  {
    id: `${id}-bus`,
    type: 'substation-bus',
    transport: 'simulator',
    station: hasStation ? `${id}-station` : '',
  },
  ...[1, 2].map((unit) => ({ id: `${id}${unit}`, type: 'rs80', bus: `${id}-bus`, unit, closedInput: 'di1' })),
  { id: `${id}-simulator`, type: 'substation-simulator', bus: `${id}-bus`, unit: 1 },
];

describe('simulated buses of stations, in a flow', () => {
  afterEach(() => Flow.stop());

  it('each follow their own station, also after a relay’s node is deployed, and no other bus does', async () => {
    const nodes = [...site('a'), ...site('b'), ...site('c', false)];
    const flow = await Flow.start(nodes);
    const move = (id, position) =>
      flow.ask(`${id}-simulator`, { payload: { 'breaker.position': position } }, 1);
    const loaded = () =>
      Promise.all(['a2', 'b2', 'c2'].map(async (id) => (await flow.ask(id, {}, 1)).payload.primary.ia > 0));

    await Promise.all([move('a', 'open'), move('c', 'open')]);
    assert.deepEqual(await loaded(), [false, true, true]);
    await flow.deploy(
      nodes.map((node) => (node.id === 'a2' ? { ...node, name: 'Pumps' } : node)),
      'nodes',
    );
    assert.deepEqual(await loaded(), [false, true, true]);
    await Promise.all([move('a', 'closed'), move('b', 'open')]);
    assert.deepEqual(await loaded(), [true, false, true]);
  });
});
