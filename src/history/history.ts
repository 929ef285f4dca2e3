import { fieldsOf } from '../live/query';
import { Zones } from '../live/zones';
import { systemClock, type Clock } from '../support/clock';
import { badInput, SubstationError } from '../support/errors';
import { en, label, type Language } from '../support/label';
import { Notifier } from '../support/notifier';
import { Properties } from '../support/properties';
import { inTurns } from '../support/steps';
import type { TimeZone } from '../support/time-zone';
import { readHistoryConfig, USUAL_LIMITS, type HistoryConfig } from './config';
import { FaultArchive, MOST_TRIPS } from './faults/archive';
import { inOrder, readPeriod } from './query';
import { Recorder, type RecorderSurroundings } from './recorder';
import { periodReport } from './report/report';
import { emptyRowsOf, readTrendQuery, withValues } from './trend-query';
import { Trends } from './trends/trends';
import type { FaultRow, KeptDevice, Limits, TrendRow } from './types';

/** Of `megabytes`. The trends have the rest. */
const FAULTS_SHARE = 0.25;

/** The trends and the faults in one folder. Any number of recorders feed it. */
export class History {
  readonly directory: string;
  readonly zones: Zones;
  readonly trends: Trends;
  readonly archive: FaultArchive;
  readonly problems = new Notifier<SubstationError>();
  readonly #clock: Clock;
  readonly #recorders = new Set<Recorder>();
  #limits: Record<keyof typeof USUAL_LIMITS, number> = USUAL_LIMITS;

  constructor(
    directory: string,
    { clock = systemClock, zone }: { clock?: Clock; zone?: () => TimeZone | undefined } = {},
  ) {
    this.directory = directory;
    this.#clock = clock;
    this.zones = new Zones(zone);
    // The platform loads its zones at their first use, which takes 20 ms. A question should not cause that.
    this.zones.format(null, clock.epoch());
    const share = (part: number) => (): Limits => ({
      days: this.#limits.days,
      bytes: part * this.#limits.megabytes * 1e6,
    });
    this.trends = new Trends(directory, clock, share(1 - FAULTS_SHARE));
    this.archive = new FaultArchive({ directory, clock, zones: this.zones, limits: share(FAULTS_SHARE) });
    for (const { problems } of [this.trends, this.archive])
      problems.listen((error) => this.problems.notify(error));
  }

  /** While it lasts. */
  get problem(): SubstationError | undefined {
    return this.trends.outcome instanceof SubstationError ? this.trends.outcome : this.archive.problem;
  }

  /** Of all recorders, the greatest limits that are stated count. Throws BAD_CONFIG. */
  addRecorder(config: HistoryConfig = {}, surroundings: RecorderSurroundings = {}): Recorder {
    const recorder = new Recorder(readHistoryConfig(config), this, { clock: this.#clock, ...surroundings });
    this.#recorders.add(recorder);
    const greatest = (name: keyof typeof USUAL_LIMITS): number =>
      Math.max(...[...this.#recorders].map(({ config: own }) => own[name] ?? 0)) || USUAL_LIMITS[name];
    this.#limits = { days: greatest('days'), megabytes: greatest('megabytes') };
    return recorder;
  }

  /** Its limits stay until another is added, so that a deploy deletes nothing. Returns how many are left. */
  removeRecorder(recorder: Recorder): number {
    if (this.#recorders.delete(recorder)) recorder.close();
    return this.#recorders.size;
  }

  /** The questions reject with BAD_INPUT or STORAGE. */
  async trend(query: unknown): Promise<TrendRow[]> {
    const { point, site, ...steps } = readTrendQuery(query, this.zones, this.#clock.epoch());
    // The times are written while the database's process reads the values.
    const [values, rows] = await Promise.all([
      this.trends.values(point, steps),
      inTurns(emptyRowsOf(steps, (epoch) => this.zones.format(site, epoch))),
    ]);
    return inTurns(withValues(rows, values));
  }

  devices(): Promise<KeptDevice[]> {
    return this.trends.devices();
  }

  async faults(query: unknown): Promise<FaultRow[]> {
    const fields = fieldsOf(query, ['from', 'to', 'device']);
    const device = Properties.ofArguments(fields).optionalText(
      'device',
      label('the id of a relay', 'id реле'),
    );
    const rows = await this.archive.list(readPeriod(fields, this.zones), device);
    if (rows.length <= MOST_TRIPS) return rows;
    throw badInput(
      en`That would be more than ${MOST_TRIPS} trips. Ask for a shorter period, or for one "device".`
        .ru`Срабатываний получилось бы больше ${MOST_TRIPS}. Задайте период короче или одно реле в "device".`,
    );
  }

  /** A text alone is the id. A row of `faults` does too. */
  async fault(query: unknown, language: Language = 'en-US'): ReturnType<FaultArchive['fault']> {
    const properties = Properties.ofArguments(typeof query === 'string' ? { id: query } : query);
    return this.archive.fault(properties.text('id', label('the id of a fault', 'id аварии')), language);
  }

  /**
   * By default from the start of the month until now.
   * @param only the ids of the devices and stations that it is about. Default: all
   */
  async report(
    query: unknown,
    language: Language = 'en-US',
    only?: readonly string[],
  ): Promise<ReturnType<typeof periodReport>> {
    const { zones } = this;
    const now = this.#clock.epoch();
    const given = readPeriod(fieldsOf(query, ['from', 'to']), zones);
    const to = given.to ?? now;
    const from = given.from ?? zones.parse(null, `${zones.format(null, to - 1).slice(0, 7)}-01T00:00`);
    const period = inOrder({ from, to });
    const figures = await this.trends.figures(period, await this.archive.tripsOf(period), only);
    return periodReport(figures, { period, language, zones, now });
  }

  /** Returns whether all trends are written. */
  async close(): Promise<boolean> {
    for (const recorder of this.#recorders) this.removeRecorder(recorder);
    const [isWritten] = await Promise.all([this.trends.close(), this.archive.close()]);
    return isWritten;
  }
}
