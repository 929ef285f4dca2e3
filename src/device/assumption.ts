// Types for checking the assumptions in docs/assumptions.md against a real device.
import type { Field } from '../registers/field';
import type { RegisterImage } from '../registers/image';
import type { SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import type { Recording } from '../waveform/recording';

export type RecordFound = { readonly time: string | null } & Readonly<Record<string, unknown>>;

/** What a device gave when it was asked for everything that can be read. */
export interface Evidence {
  /** Milliseconds since 1970, by the host's clock. */
  readonly at: number;
  readonly isRecognised: boolean;
  /** Every register that was read. */
  readonly image: RegisterImage;
  /** By name, oldest first. */
  readonly journals: Readonly<Partial<Record<string, readonly RecordFound[]>>>;
  readonly recording: Recording | undefined;
  /** By step: `identity`, `state`, `settings`, `oscillograms`, `recording`, or the name of a journal. */
  readonly failures: Readonly<Partial<Record<string, SubstationError>>>;
  /** The steps that were tried. */
  readonly steps: readonly string[];
}

export interface Judgement {
  readonly holds: boolean;
  /** What the device showed, as a sentence. A plain string reads the same in every language. */
  readonly seen: Label | string;
}

export interface Assumption {
  /** Stays the same from release to release, so that captures can be compared. People never see it. */
  readonly id: string;
  /** What it is about, in a few words. */
  readonly title?: Label;
  readonly claim: Label;
  /** What a device must hold before it can show this. */
  readonly needs?: Label;
  /** The steps that it is judged by. If one of them lost a reply, it is not contradicted. Default: all. */
  readonly steps?: readonly string[];
  /** Undefined where the evidence fits other readings as well. */
  judge(evidence: Evidence): Judgement | undefined;
}

export interface Assumptions {
  readonly list: readonly Assumption[];
  /** What tells one unit from another, beyond `serialNumber` and the texts of the state and the settings. */
  readonly identifying?: readonly Field[];
}

const STEP_NAMES = new Map([
  ['recognition', label('the device’s model', 'тип устройства')],
  ['identity', label('the nameplate', 'паспортные данные')],
  ['state', label('the present values', 'текущие значения')],
  ['settings', label('the settings', 'уставки')],
  ['faults', label('the fault journal', 'журнал аварий')],
  ['events', label('the event journal', 'журнал событий')],
  ['loads', label('the load journal', 'журнал нагрузок')],
  ['oscillograms', label('the list of oscillograms', 'список осциллограмм')],
  ['recording', label('the samples of an oscillogram', 'отсчёты осциллограммы')],
]);

export const stepName = (step: string): Label =>
  STEP_NAMES.get(step) ?? en`the journal “${step}”`.ru`журнал «${step}»`;

/** A contradiction, if the device did not give what one of these steps asked for. */
export function failureIn({ failures }: Evidence, steps: readonly string[]): Judgement | undefined {
  const step = steps.find((name) => failures[name]);
  if (step === undefined) return undefined;
  const [what, why] = [stepName(step), failures[step]?.brief];
  return {
    holds: false,
    seen: en`The device is on the line, but did not give ${what}: ${why}.`
      .ru`Устройство на связи, но не выдало ${what}: ${why}.`,
  };
}

/** The assumption that `recognise` identifies this model, by its `name` if it has one. */
export const recognition = (id: string, claim: Label, name?: Field<string>): Assumption => ({
  id,
  title: label('Recognising the model', 'Опознание модели'),
  claim,
  steps: [],
  judge({ isRecognised: holds, image }) {
    // Other devices hold numbers there, which are no text.
    const found = /^\P{C}+$/u.exec(name?.decode(image) ?? '')?.[0];
    if (found)
      return {
        holds,
        seen: en`The device calls itself “${found}”.`.ru`Устройство называет себя «${found}».`,
      };
    if (holds) return { holds, seen: label('The device was recognised.', 'Устройство опознано.') };
    const seen = name
      ? label('The device shows no name.', 'Устройство не сообщает своё имя.')
      : label('Its registers do not fit this model.', 'Регистры устройства не подходят этой модели.');
    return { holds, seen };
  },
});

/** The assumption that these journals have the layout that the model describes. It needs a record. */
export const journalFormat = (id: string, claim: Label, names: readonly string[]): Assumption => ({
  id,
  title: label('Journal records', 'Записи журналов'),
  claim,
  needs: label('a record in the journal', 'запись в журнале'),
  steps: names,
  judge(evidence) {
    const records = names.flatMap((name) => evidence.journals[name] ?? []);
    const undated = records.filter(({ time }) => time === null).length;
    const dates =
      undated === 0
        ? label('All have valid dates.', 'У всех допустимые даты.')
        : en`With an impossible date: ${undated}.`.ru`Из них с невозможной датой: ${undated}.`;
    const seen = en`Records read: ${records.length}. ${dates}`
      .ru`Прочитано записей: ${records.length}. ${dates}`;
    // One impossible date may come from a dead battery. If all dates are impossible, the layout is wrong.
    const judgement = records.length > 0 ? { holds: undated < records.length, seen } : undefined;
    return failureIn(evidence, names) ?? judgement;
  },
});
