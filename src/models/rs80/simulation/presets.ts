const stage = (enabled: boolean, pickup: number, delay: number): object => ({
  enabled,
  pickup,
  delay,
  resetRatio: 0.95,
});
const earthStage = (enabled: boolean, pickup: number, delay: number): object => ({
  ...stage(enabled, pickup, delay),
  startsOnCurrent: true,
  characteristicAngle: 90,
  sectorWidth: 170,
  voltagePickup: 15,
});
const TRIPS = [
  'overcurrent1',
  'overcurrent2',
  'instantaneous1',
  'instantaneous2',
  'earthFault1',
  'earthFault2',
].map((name) => `${name}Trip`);
const relay = (action: string, signals: string[]): object => ({
  pulseTime: 0.2,
  action,
  signals,
  remoteControl: true,
});

/** A 10 kV cable feeder. */
export const PRESETS = {
  overcurrent1: stage(true, 7.5, 0.3),
  overcurrent2: stage(true, 5, 1.5),
  instantaneous1: stage(true, 30, 0.05),
  instantaneous2: stage(true, 45, 0),
  earthFault1: earthStage(true, 0.2, 0.3),
  earthFault2: earthStage(true, 0.1, 5),
  loadShedding: { enabled: true, input: 'di3' },
  external: { enabled: true, input: 'di4' },
  autoreclose: { readyTime: 30, firstDelay: 2, secondDelay: 20, breakerContact: 'di1' },
  inputs: { debounce: 0.02 },
  leds: { vd1: { mode: 'latched', signals: TRIPS } },
  relays: {
    kl1: relay('breakerOpen', TRIPS),
    kl2: relay('breakerClose', ['autoreclose']),
    kl3: relay('breakerOpen', []),
    kl4: { signals: TRIPS, resetBy: ['acknowledge'], remoteControl: true },
    deshunt: { signals: ['externalTrip', 'loadSheddingTrip'], remoteControl: true },
  },
  oscillograph: { signals: TRIPS },
  breaker: {
    wornBy: TRIPS,
    life: 98,
    wornOutAt: 10,
    ratedCurrent: 630,
    breakingCurrent: 20,
    operationsAtRatedCurrent: 50_000,
    operationsAtBreakingCurrent: 100,
  },
};
