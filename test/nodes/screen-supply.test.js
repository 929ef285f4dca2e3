const assert = require('node:assert/strict');
const { layoutOf, readSheet } = require('#src/station/sheet/sheet');
const { supplyOf } = require('#src/station/supply');
const { stationView } = require('../../dist/nodes/screen/station-view');

/** The supplies that the overview shows, of sections and then of bays. A bay named `Off` is open. */
function shown(rows) {
  const layout = layoutOf(readSheet(`name,kind,section\n${rows}`));
  const positionsOf = ({ name }) => ({
    breaker: name === 'Off' ? 'open' : 'closed',
    disconnector: null,
    earthing: null,
  });
  const { sections, bays } = supplyOf(layout, positionsOf);
  const state = {
    sections: Object.fromEntries([...sections].map(([name, supply]) => [name, { supply }])),
    bays: Object.fromEntries(
      layout.map((bay) => [bay.name, { ...positionsOf(bay), supply: bays.get(bay.name) }]),
    ),
  };
  const station = { layout, state, quality: 'good', source: { origin: {} }, devices: new Map() };
  const view = stationView(station, { language: 'en-US', alarmsOf: () => undefined });
  return [view.sections.map(([, supply]) => supply), view.bays.map(({ inStation }) => inStation.supply)];
}

describe('the supply on the overview', () => {
  it('is unknown, not isolated, where the sheet has no incomer', () => {
    assert.deepEqual(shown('On,feeder,1\nOff,feeder,1'), [[null], [null, 'isolated']]);
  });

  it('is isolated behind an open incomer', () => {
    assert.deepEqual(shown('Off,incomer,1\nOn,feeder,1\nStray,feeder,2'), [
      ['isolated', null],
      ['fed', 'isolated', null],
    ]);
  });
});
