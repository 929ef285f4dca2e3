import type { Alarm } from '../../src/alarms/alarm';
import type { BreakerPosition } from '../../src/device/breaker';
import type { Model } from '../../src/device/model';
import { pointsOf } from '../../src/polling/points';
import { systemClock } from '../../src/support/clock';
import type { Language } from '../../src/support/label';
import { valueAt } from '../../src/support/tree';
import type { DeviceView, Reading, Trouble } from './protocol';
import { readingsOf, type RoledReading } from './readings';
import { modelOf, type Member } from './roster';

const TILE_READINGS = 8;
const TILE_LAMPS = 16;

/**
 * A device as the overview shows it.
 * @param alarms its rows, if an alarm list feeds the screen. The list knows the user's rules, and a state does not.
 */
export function deviceView(
  member: Member,
  language: Language,
  alarms: readonly Alarm[] | undefined,
): DeviceView {
  const { key, site, name, unit, simulated, state } = member;
  const model = modelOf(member);
  const readings = readingsOf(member, language);
  const isFresh = systemClock.now() < member.freshUntil;
  const quality = state.quality === 'offline' ? 'offline' : isFresh ? 'good' : 'old';
  const troubles = alarms ? listedTroubles(alarms) : ownTroubles(readings);
  return {
    ...{ key, site, name, simulated, quality },
    kind: `${model?.title[language] ?? member.modelId} ${unit === null ? '' : `#${unit}`}`.trim(),
    timestamp: typeof state.timestamp === 'string' ? state.timestamp : '',
    troubles: troubles.sort((a, b) => Number(b.severity === 'alarm') - Number(a.severity === 'alarm')),
    bay: model?.breaker && bayOf(model, state, quality === 'good', language),
    readings: model?.breaker ? [] : headlines(readings),
  };
}

function listedTroubles(alarms: readonly Alarm[]): Trouble[] {
  return alarms
    .filter(({ state }) => state !== 'shelved' && state !== 'normal')
    .map(({ label, severity, acknowledged }) => ({ label, severity, isNew: !acknowledged }));
}

function ownTroubles(readings: readonly Reading[]): Trouble[] {
  return readings.flatMap(({ label, detail, severity }) =>
    severity === 'alarm' || severity === 'warning'
      ? { label: detail ? `${label}: ${detail}` : label, severity, isNew: false }
      : [],
  );
}

function bayOf(model: Model, state: Member['state'], isGood: boolean, language: Language): DeviceView['bay'] {
  const currents = ['ia', 'ib', 'ic'].map((phase) => valueAt(state, ['primary', phase]));
  const isKnown = isGood && currents.every((current) => typeof current === 'number');
  const tripped = pointsOf(model).find(({ keys, field }) => {
    const trip = field.point.latch?.trip;
    return trip !== undefined && [keys, trip.split('.')].some((path) => valueAt(state, path) === true);
  });
  return {
    position: isGood ? ((valueAt(state, ['breaker', 'position']) ?? null) as BreakerPosition | null) : null,
    current: isKnown ? Math.max(...currents) : null,
    trip: tripped?.field.point.latch?.subject?.[language] ?? null,
  };
}

/** The first measurements and the inputs. A device with neither shows the first values that it has. */
function headlines(readings: readonly RoledReading[]): Reading[] {
  const measured = readings.filter(({ isHeadline }) => isHeadline).slice(0, TILE_READINGS);
  const inputs = readings.filter(({ group }) => group === 'inputs').slice(0, TILE_LAMPS);
  return measured.length + inputs.length > 0 ? [...measured, ...inputs] : readings.slice(0, TILE_READINGS);
}
