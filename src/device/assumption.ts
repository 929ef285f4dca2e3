// Types for checking the assumptions in docs/assumptions.md against a real device.
import type { Field } from '../registers/field';
import type { RegisterImage } from '../registers/image';
import type { SubstationError } from '../support/errors';
import { label, type Label } from '../support/label';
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
  /** Values and addresses, which read the same in every language. */
  readonly seen: string;
}

export interface Assumption {
  /** Stays the same from release to release, so that captures can be compared. */
  readonly id: string;
  readonly claim: Label;
  /** What a device must hold before it can show this. */
  readonly needs?: Label;
  /** Undefined where the evidence fits other readings as well. */
  judge(evidence: Evidence): Judgement | undefined;
}

export interface Assumptions {
  readonly list: readonly Assumption[];
  /** What tells one unit from another, beyond `serialNumber` and the texts of the state and the settings. */
  readonly identifying?: readonly Field[];
}

/** The assumption that `recognise` identifies this model. */
export const recognition = (
  id: string,
  claim: Label,
  shown: Readonly<Record<string, Field>>,
): Assumption => ({
  id,
  claim,
  judge: ({ isRecognised, image, failures }) =>
    // A reply that was lost says nothing of the name.
    failures.identity && !['WRONG_DEVICE', 'DEVICE_EXCEPTION'].includes(failures.identity.code)
      ? undefined
      : { holds: isRecognised, seen: valuesOf(shown, image) },
});

export function valuesOf(fields: Readonly<Record<string, Field>>, image: RegisterImage): string {
  return Object.entries(fields)
    .map(([name, field]) => `${name} = ${JSON.stringify(field.decode(image))}`)
    .join(', ');
}

/** The assumption that these journals have the layout that the model describes. It needs a record. */
export const journalFormat = (id: string, claim: Label, names: readonly string[]): Assumption => ({
  id,
  claim,
  needs: label('a record in the journal', 'запись в журнале'),
  judge({ journals, failures }) {
    const failed = names.find((name) => failures[name]);
    if (failed) return { holds: false, seen: `${failed}: ${failures[failed]?.code ?? ''}` };
    const records = names.flatMap((name) => journals[name] ?? []);
    const undated = records.filter(({ time }) => time === null).length;
    if (records.length === 0) return undefined;
    // One impossible date may come from a dead battery. If all dates are impossible, the layout is wrong.
    return { holds: undated < records.length, seen: `n = ${records.length}, time = null: ${undated}` };
  },
});
