const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];

/**
 * Nodes that give the demo's first two feeders a week of load, when `past` is pressed. Three days ago the first
 * carried 480 A for a second, and was then silent for six hours.
 */
function pastNodes() {
  const now = Math.floor(Date.now() / HOUR) * HOUR;
  const peakAt = now - 3 * DAY;
  const states = [];
  const add = (unit, time, ia) => states.push([unit, new Date(time).toISOString(), Math.round(ia)]);
  for (const unit of [1, 2])
    for (let time = now - 7 * DAY; time < Date.now() - MINUTE; time += 5 * MINUTE) {
      const load =
        150 - 40 * unit + 30 * Math.sin((2 * Math.PI * time) / DAY) + 8 * Math.sin(time ** 2 % 997);
      if (unit === 1 && time === peakAt) add(unit, time, 480);
      else if (unit === 2 || time < peakAt || time > peakAt + 6 * HOUR) add(unit, time, load);
    }
  const func = `return [msg.payload.map(([unit, timestamp, ia]) => ({
    topic: 'rs80/' + unit,
    device: { model: 'rs80', unit, name: 'Feeder ' + unit },
    payload: { quality: 'good', timestamp, primary: { ia, ib: ia, ic: ia } },
  }))];`;
  const props = [{ p: 'payload', v: JSON.stringify(states), vt: 'json' }];
  const nodes = [
    { id: 'past', type: 'inject', props, wires: [['past-states']] },
    { id: 'past-states', type: 'function', func, outputs: 1, wires: [['past-history']] },
    { id: 'past-history', type: 'substation-history', wires: [[]] },
  ];
  return { peakAt, nodes: nodes.map((node) => ({ z: 'dash-tab', x: 1, y: 1, ...node })) };
}

module.exports = { pastNodes };
