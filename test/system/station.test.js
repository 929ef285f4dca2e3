const assert = require('node:assert/strict');
const { NodeRed, tap } = require('./support/node-red');
const { press } = require('./support/examples');

const SHEET = 'name,kind,relay,earthingClosed\nIncomer,incomer,rs80/1\nPumps,,rs80/2,rs80/2/inputs/di4';

function flowOf({ sheet = SHEET, listName = '' } = {}) {
  const place = { z: 'tab', x: 1, y: 1 };
  const button = (id, target, command, payload) => ({
    ...{
      ...place,
      id,
      type: 'inject',
      wires: [[target]],
      payload: JSON.stringify(payload),
      payloadType: 'json',
    },
    props: [{ p: 'command', v: command, vt: 'str' }, { p: 'payload' }],
  });
  const relay = (unit) => ({
    ...{ ...place, id: `relay${unit}`, type: 'rs80', bus: 'bus', unit, interval: 200 },
    ...{ control: 'direct', closedInput: 'di1', openInput: 'di2', wires: [[], ['audits'], []] },
  });
  return [
    { id: 'tab', type: 'tab' },
    { id: 'bus', type: 'substation-bus', transport: 'simulator', station: 'station' },
    { id: 'station', type: 'substation-station', sheet },
    ...[relay(1), relay(2), ...['audits', 'replies', 'rows', 'states'].map((id) => tap(id))],
    {
      ...place,
      id: 'bays',
      type: 'substation-bays',
      station: 'station',
      wires: [['list', 'states'], ['list'], ['replies']],
    },
    { ...place, id: 'list', type: 'substation-alarms', name: listName, wires: [['rows']] },
    button('tag', 'bays', 'tag', { bay: 'Pumps', text: 'Cable work' }),
    button('close', 'relay2', 'control', { target: 'breakerClose', value: true }),
    button('open', 'relay1', 'control', { target: 'breakerOpen', value: true }),
  ];
}

describe('a station in a real Node-RED', () => {
  let nodeRed;
  after(() => nodeRed?.stop());

  async function refusal() {
    const audits = () => nodeRed.tapped('audits').filter(({ payload }) => payload.point === 'audit.control');
    const count = audits().length;
    await press(nodeRed, 'close');
    return (await nodeRed.until(() => audits()[count])).payload.reason;
  }

  it('keeps a tag over kill -9 and a changed sheet, and an alarm over a deploy of its list', async () => {
    nodeRed = await NodeRed.start({ flows: flowOf() });
    await press(nodeRed, 'tag');
    await nodeRed.message('replies');
    await nodeRed.stop('SIGKILL');
    nodeRed = await NodeRed.start({ userDir: nodeRed.userDir });
    assert.equal(await refusal(), 'The bay has the tag "Cable work". Have it removed first.');

    const sheet = SHEET.replace('Pumps', 'Pump house');
    await nodeRed.deploy(flowOf({ sheet }), 'nodes');
    // Node-RED answers a deploy before its nodes have started.
    await nodeRed.message('states', ({ payload }) => payload.bays['Pump house']?.supply === 'fed');
    assert.match(await refusal(), /Cable work/);

    await press(nodeRed, 'open');
    const isLost = ({ payload: [row], device }) =>
      row?.label === 'Section 1: supply lost' && !row.stale && device;
    await nodeRed.message('rows', isLost);
    await nodeRed.deploy(flowOf({ sheet, listName: 'Renamed' }), 'nodes');
    const { payload } = await nodeRed.message('rows', (msg) => isLost(msg)?.name === 'Renamed');
    assert.deepEqual(
      payload.map(({ count }) => count),
      [1],
    );
    assert.doesNotMatch(nodeRed.output, /sheet has errors|is missing/);
  });
});
