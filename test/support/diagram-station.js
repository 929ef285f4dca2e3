const BUS = { type: 'substation-bus', transport: 'simulator', baudRate: 115200 };

/** The key is di1 of unit 9. Bay `<b>Ф.1/2` has its earthing switch on di2, and the spare its breaker on di3. */
const SHEET = [
  'name;kind;section;toSection;relay;earthingClosed;breakerClosed;current',
  'Incomer;incomer;1;;rs80/1;;;',
  '<b>Ф.1/2;feeder;1;;rs80/2;k3201/9/inputs/di2;;',
  'Coupler;coupler;1;2;rs80/3;;;',
  '__proto__;feeder;2;;;;k3201/9/inputs/di3;rs80/1/primary/ib',
].join('\n');

/** A small simulated station whose ids begin with its name. Output 1 of its nodes leads to `to`. */
function stationNodes(name, to, { sheet = SHEET, interval = 50 } = {}) {
  const [station, bus] = [`${name}-station`, `${name}-bus`];
  const on = (id, type, more) => ({ id: `${name}-${id}`, type, bus, ...more });
  const polled = { interval, wires: [to] };
  return [
    { id: station, type: 'substation-station', name, sheet, localPoint: 'k3201/9/inputs/di1' },
    { ...BUS, id: bus, station },
    ...[1, 2, 3].map((unit) =>
      on(`relay${unit}`, 'rs80', { unit, control: 'select', closedInput: 'di1', ...polled }),
    ),
    on('inputs', 'k3201', { unit: 9, ...polled }),
    ...[1, 2, 9].map((unit) => on(`sim${unit}`, 'substation-simulator', { unit })),
    { id: `${name}-bays`, type: 'substation-bays', station, wires: [to] },
  ];
}

const AT_REST = { 'inputs.di1': false, 'inputs.di2': false, 'inputs.di3': true };

module.exports = { AT_REST, stationNodes };
