import { findModel } from '../device/known-models';
import type { Model } from '../device/model';
import type { ModelId } from '../device/model-id';
import { SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, type Language } from '../support/label';
import type { Notifier } from '../support/notifier';
import { isRecord } from '../support/typed-values';
import { valueAt } from '../support/tree';
import { modelOfState } from './catalog';
import type { Intake } from './intake';
import { isState, readEvent, readOrigin, readTime, type AlarmInput } from './messages';
import {
  isNotice,
  readRecordId,
  recordsIn,
  reportOfEvent,
  reportsOfNotice,
  reportsOfRecord,
  type JournalRecord,
  type Report,
} from './reports';
import type { Source } from './source';
import type { Sources } from './sources';
import type { Trips } from './trips';

/** What a device node in the same process has just found. Without a state, the node has stopped. */
export interface DeviceNews {
  readonly deviceNode: string;
  readonly model: ModelId;
  /** The model with the user's labels, or made from the user's table. */
  readonly description?: Model;
  readonly unit: number;
  readonly state?: Record<string, unknown>;
  /** The node sends every state, so none needs to be overheard for its limits. */
  readonly sendsAll?: boolean;
  /** The node is wired straight to this list, though it may have sent nothing yet. */
  readonly wire?: { readonly message: AlarmInput; readonly hasStates: boolean };
}

/**
 * For a journal node in this process, returns a sample message of each device node on the same bus and unit.
 * Undefined for any other id.
 */
export type JournalLookup = (journalNode: string) => readonly AlarmInput[] | undefined;

interface Parts {
  readonly sources: Sources;
  readonly intake: Intake;
  readonly trips: Trips;
  readonly changed: Notifier;
  readonly now: () => string;
  readonly deviceNodesBeside: JournalLookup;
  readonly language: Language;
}

/** Finds what kind a message is and which device it is from, and passes it on. */
export class Reception {
  readonly #parts: Parts;

  constructor(parts: Parts) {
    this.#parts = parts;
  }

  /** Throws BAD_INPUT. */
  take(message: AlarmInput): void {
    const { payload, journal } = message;
    const { intake, now } = this.#parts;
    const time = readTime(valueAt(payload, ['timestamp'])) ?? now();
    const records = recordsIn(payload);
    if (isState(payload)) {
      const source = this.#polled(message);
      source.model ??= modelOfState(payload);
      source.legend = valueAt(message.device, ['points']);
      if (!source.sendsStates) this.#parts.changed.notify();
      intake.takeState(source, payload, time);
    } else if (records) {
      this.#takeRecords(message, records, time);
    } else if (isNotice(payload)) {
      const source = this.#recorded(message);
      this.#report(source, reportsOfNotice(source.model, payload, journal), time);
    } else {
      const event = readEvent(payload);
      const source = this.#polled(message, event.point);
      const report = reportOfEvent(source.model, event, payload, time);
      // A latch that has just been set is a condition too.
      if (!report || (report.latch === event.point && !report.isRepeat))
        intake.takeEvent(source, event, time);
      if (report) this.#report(source, [report], time);
    }
  }

  overhear({ deviceNode, model, description, unit, state, sendsAll, wire }: DeviceNews): void {
    const { intake, sources, changed, now } = this.#parts;
    intake.limits.notePoll(deviceNode, sendsAll ? undefined : state);
    if (state && wire) this.#polled(wire.message).sendsStates ||= wire.hasStates;
    for (const source of sources.sentBy(deviceNode).filter(({ isPolled }) => isPolled)) {
      if (!state) {
        Object.assign(source, { isLive: false, sendsStates: false });
        intake.doubt(source);
        changed.notify();
      } else if (source.origin.model === model && source.origin.unit === unit) {
        if (!source.isLive) changed.notify();
        source.isLive = true;
        if (description && description !== source.model)
          Object.assign(source, { model: description, isSettled: false });
        intake.overhear(source, state, readTime(state.timestamp) ?? now());
      }
    }
  }

  #takeRecords(message: AlarmInput, records: readonly JournalRecord[], time: string): void {
    const [first] = records;
    if (!first) return;
    const { model, unit } = readRecordId(first.id);
    const device = { model, unit, ...(isRecord(message.device) && message.device) };
    const known = findModel(device.model);
    if (!known) {
      throw new SubstationError(
        'BAD_INPUT',
        en`The record ${quote(first.id)} is from an unknown model. Pass its id and msg.device on unchanged.`
          .ru`Запись ${quote(first.id)} не относится ни к одной известной модели. Передавайте её id и msg.device без изменений.`,
      );
    }
    const reports = records.flatMap((record) =>
      reportsOfRecord(known, record, message.journal, this.#parts.language),
    );
    this.#report(this.#recorded({ ...message, device }, first.id), reports, time);
  }

  #report(source: Source, reports: readonly Report[], time: string): void {
    if (reports.length === 0) return;
    const { sources, trips, intake } = this.#parts;
    intake.quiet.forget(source);
    const listedElsewhere = sources.recordIdsListedApartFrom(source);
    for (const report of reports) {
      if (!listedElsewhere.has(report.recordId)) trips.report(source, report, time);
    }
  }

  #polled(message: AlarmInput, point?: string): Source {
    const source = this.#heard(this.#parts.sources.resolve(readOrigin(message, point)));
    source.isPolled = true;
    return source;
  }

  /** The source of what a journal node sends. */
  #recorded(message: AlarmInput, recordId?: string): Source {
    const { sources, deviceNodesBeside } = this.#parts;
    const origin = readOrigin(message);
    const beside = origin.sender === null ? undefined : deviceNodesBeside(origin.sender);
    if (beside === undefined) return this.#heard(sources.ofRemoteRecords(origin, recordId));
    const polled = beside.map((other) => readOrigin({ ...other, site: message.site }));
    return this.#heard(sources.ofLocalRecords(origin, polled));
  }

  #heard(source: Source): Source {
    if (!source.isLive) this.#parts.changed.notify();
    return Object.assign(source, { isHeard: true, isLive: true });
  }
}
