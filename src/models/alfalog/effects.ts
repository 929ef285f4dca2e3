// When an Альфалог raises an alarm.
import { derived } from '../../registers/field';
import { above, chosenBy, upTo, when, type Effect } from '../../device/effect';
import type { channelSettings } from './channel-settings';

type Channel = ReturnType<typeof channelSettings>;

/** Which way a setpoint must move for the alarm to come less. For deviationLow the manual does not say. */
const DIRECTIONS: Readonly<Record<string, number>> = { high: 1, deviationHigh: 1, low: -1 };

function alarmEffect(alarm: Channel['alarm1']): Effect {
  const { type, setpoint, referenceChannel } = alarm;
  return {
    conditions: [
      when(derived([type], (name) => name !== 'off')),
      chosenBy(type),
      above(derived([type, setpoint], (name, limit) => limit * (DIRECTIONS[String(name)] ?? 0))),
      chosenBy(derived([type, setpoint], (name, limit) => name === 'deviationLow' && limit)),
      chosenBy(
        derived([type, referenceChannel], (name, other) => String(name).startsWith('deviation') && other),
      ),
      upTo(alarm.hysteresis),
      above(alarm.onDelay),
      upTo(alarm.offDelay),
      chosenBy(alarm.output),
    ],
  };
}

export const effectsOf = ({ alarm1, alarm2, alarm3, alarm4 }: Channel): Effect[] =>
  [alarm1, alarm2, alarm3, alarm4].map(alarmEffect);
