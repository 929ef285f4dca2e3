import type { Breaker } from '../../device/breaker';
import { hasRelayFor, settings } from './settings';
import { STAGE_BITS, type Stage } from './stages';
import { contacts, state } from './state';

const STAGES = Object.keys(STAGE_BITS) as Stage[];

export const breaker: Breaker = {
  contacts,
  position: state.breaker.position,
  wiredContact: settings.autoreclose.breakerContact,
  latches: STAGES.map((stage) => state.unacknowledged[stage]),
  trips: STAGES.map((stage) => state.trip[stage]),
  tripCounter: state.counters.faults,
  hasOutput: { open: hasRelayFor('breakerOpen'), close: hasRelayFor('breakerClose') },
};
