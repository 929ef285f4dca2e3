// When a breaker was open, or a bay without supply, as the polls saw it.
import type { Change, Period } from '../types';

/** From a change to open, until the next change to closed. */
export interface Loss {
  /** When it began: an instant, or the outage in which it did. */
  readonly began: Period;
  /** It was seen closed before. A spare bay was not. */
  readonly wasOn: boolean;
  /** Without the time in which nothing was known. */
  readonly off: Period[];
}

export interface Timeline {
  readonly on: Period[];
  /** Both on and off. */
  readonly known: Period[];
  readonly losses: Loss[];
}

const IS_ON = new Map<string | null | undefined, boolean>([
  ['closed', true],
  ['fed', true],
  ['open', false],
  ['isolated', false],
  ['earthed', false],
]);
/** Each restart adds two changes to a bay that stays open. */
const MOST_LOOKS_BACK = 200;

/** It goes back to when the bay was last on, which tells an interruption that still lasts from a spare bay. */
export function timelineOf(changesOf: (period: Period) => Change[], period: Period, now: number): Timeline {
  const changes = changesOf(period);
  for (let looks = 0; looks < MOST_LOOKS_BACK; looks++) {
    const [first] = changes;
    if (!first || first.time >= period.from || IS_ON.get(first.value)) break;
    const earlier = changesOf({ from: first.time, to: first.time + 1 });
    changes.splice(0, 1, ...earlier);
    if (earlier[0]?.time === first.time) break;
  }

  const timeline: Timeline = { on: [], known: [], losses: [] };
  let loss: Loss | undefined;
  changes.forEach(({ time, value }, index) => {
    const next = changes[index + 1];
    // The host's clock may have gone back.
    const stretch = { from: time, to: Math.max(time, next?.time ?? now) };
    const isOn = value === 'moving' && next?.value === 'open' ? false : IS_ON.get(value);
    if (isOn === undefined) return;
    timeline.known.push(stretch);
    if (isOn) {
      timeline.on.push(stretch);
      loss = undefined;
      return;
    }
    const lastOn = timeline.on.at(-1);
    if (!loss) {
      loss = { began: { from: Math.min(time, lastOn?.to ?? -Infinity), to: time }, wasOn: !!lastOn, off: [] };
      timeline.losses.push(loss);
    }
    loss.off.push(stretch);
  });
  return timeline;
}
