// Simulated relays that differ as real ones do, so that nothing decoded for one poll serves for another.
import { rs80 } from '../../src/models/rs80';
import { state } from '../../src/models/rs80/state';
import { SIMULATOR_COMMANDS } from '../../src/simulator/commands';
import { SimulatedLine } from '../../src/simulator/simulated-line';

const RATIOS = [10, 15, 20, 30, 40, 60, 80, 120, 200];
const LEDS = 8;
const PHASES = [state.secondary.ia, state.secondary.ib, state.secondary.ic];
/** Milliseconds by which each relay's clock is ahead of its neighbour's. */
const CLOCK_ERROR = 1370;

class LoadedLine extends SimulatedLine {
  /** A load of 1 to 3 A secondary, below every pickup. It is new at each request. */
  override answer(unit: number, pdu: Buffer): Buffer | undefined {
    const relay = this.at(unit);
    const load = 1 + ((37 * unit) % 180) / 100;
    for (const phase of PHASES) relay?.impose(phase, relay.conducts ? load + Math.random() / 5 : 0);
    return super.answer(unit, pdu);
  }
}

/** Each has its own currents, transformer ratio, lit LED and clock. */
export function lineOfRelays(count: number): SimulatedLine {
  const line = new LoadedLine();
  for (let unit = 1; unit <= count; unit++) {
    const relay = line.add(rs80, unit);
    SIMULATOR_COMMANDS.setSettings(relay, { 'ratios.ct': RATIOS[unit % RATIOS.length] });
    relay.set({ [`leds.vd${1 + (unit % LEDS)}`]: true });
    relay.setClock(relay.wallTimeAt(relay.now + CLOCK_ERROR * unit));
  }
  return line;
}
