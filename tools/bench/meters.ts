// The states of stations whose bays each have a meter. Every value is noisy, since noise is what takes room.
import type { NodeMessage } from 'node-red';

const DAY = 86_400_000;
export const BAYS_IN_A_STATION = 30;

const noisy = (value: number, share: number): number => value * (1 + share * (2 * Math.random() - 1));
const rounded = (value: number, scale: number): number => Math.round(value * scale) / scale;

/** Ten points. The powers have seven digits, as a float does. */
export function meterValues(time: number): Record<string, number> {
  const load = 200 + 100 * Math.sin((2 * Math.PI * time) / DAY);
  const current = (): number => rounded(noisy(load, 0.03), 100);
  const voltage = (): number => rounded(noisy(6000, 0.005), 10);
  return {
    ...{ ia: current(), ib: current(), ic: current(), ua: voltage(), ub: voltage(), uc: voltage() },
    ...{ p: rounded(noisy(16 * load, 0.03), 1000), q: rounded(noisy(3 * load, 0.03), 10_000) },
    ...{ f: rounded(noisy(50, 0.001), 100), energy: rounded((time - 1.6e12) / 1234, 10) },
  };
}

/** @param tenth only every tenth meter. Each station's state comes every ten seconds, as it really does */
export function meterStates(meters: number, time: number, tenth?: number): NodeMessage[] {
  const head = { timestamp: new Date(time).toISOString(), quality: 'good' };
  const states: NodeMessage[] = [];
  for (let meter = tenth ?? 0; meter < meters; meter += tenth === undefined ? 1 : 10) {
    states.push({ topic: `meter/${meter}`, payload: { ...head, values: meterValues(time) } });
    if (meter % BAYS_IN_A_STATION === 0 && Math.floor(time / 1000) % 10 === 0)
      states.push(stationState(meter, head));
  }
  return states;
}

function stationState(first: number, head: object): NodeMessage {
  const bays = Array.from({ length: BAYS_IN_A_STATION }, (_, index) => ({
    ...{ name: `Bay ${index}`, kind: 'feeder', section: '1', switches: ['breaker'] },
    ...{ current: `meter/${first + index}/values/ia`, energy: `meter/${first + index}/values/energy` },
  }));
  const positions = Object.fromEntries(bays.map(({ name }) => [name, { breaker: 'closed', supply: 'fed' }]));
  const message = {
    topic: `station/${first}`,
    device: { bays },
    payload: { ...head, sections: {}, bays: positions },
  };
  return message;
}
