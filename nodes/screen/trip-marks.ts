// The trips on a chart. They stand where the host's clock puts them, as the values do. A relay's may be wrong.
import { SLACK } from '../../src/history/faults/host-times';
import type { History } from '../../src/history/history';
import type { FaultRow, Period } from '../../src/history/types';
import { readText } from '../../src/support/typed-values';
import type { TripMark } from './trend-protocol';

const REMEMBERED_CHARTS = 16;

export class TripMarks {
  /** By chart, the host's time of each trip. To ask for those costs a write, and a live chart asks again and again. */
  readonly #times = new Map<string, ReadonlyMap<string, number>>();

  /**
   * Oldest first.
   * @param relays their names, by id
   * @param window the same while a chart only follows the present
   */
  async of(
    history: History,
    relays: ReadonlyMap<string, string>,
    { from, to }: Period,
    window: string,
  ): Promise<TripMark[]> {
    const rows = new Map<string, FaultRow>();
    for (const [device, name] of relays)
      for (const row of await history.archive.list({ from, to }, device))
        rows.set(row.id, { ...row, device: name });
    if (rows.size === 0) return [];
    const times = await this.#timesOf(history, { from, to }, [window, ...rows.keys()].join());
    const marks = [...rows.values()].flatMap(({ id, device, time: own, record }): TripMark[] => {
      const time = times.get(id) ?? NaN;
      if (!(time >= from && time < to)) return [];
      const differs = own !== null && Math.abs(Date.parse(own) - time) > SLACK;
      return [{ time, device, cause: readText(record.label) ?? '', ...(differs && { relayTime: own }) }];
    });
    return marks.sort((a, b) => a.time - b.time);
  }

  async #timesOf(history: History, period: Period, chart: string): Promise<ReadonlyMap<string, number>> {
    const known = this.#times.get(chart);
    if (known) return known;
    const { incidents } = await history.archive.tripsOf(period);
    const times = new Map(incidents.flatMap(({ trips }) => trips.map(({ id, time }) => [id, time])));
    if (this.#times.size >= REMEMBERED_CHARTS) this.#times.clear();
    this.#times.set(chart, times);
    return times;
  }
}
