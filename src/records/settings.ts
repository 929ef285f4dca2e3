// Light on imports, because the editor validates with it too.
import { badProperty, MAX_INTERVAL, Properties } from '../support/properties';

export const JOURNALS_OF = { rs80: ['faults', 'loads'], rs83c: ['faults', 'events'] } as const;
export const JOURNAL_MODELS = ['rs80', 'rs83c'] as const;
export const JOURNAL_NAMES = ['faults', 'loads', 'events'] as const;
export const STARTS = ['all', 'new'] as const;

export type JournalName = (typeof JOURNAL_NAMES)[number];

export interface FollowSettings {
  readonly interval: number;
  readonly start: (typeof STARTS)[number];
}

export interface JournalSettings extends FollowSettings {
  readonly model: (typeof JOURNAL_MODELS)[number];
  readonly journal: JournalName;
}

/** Throws BAD_CONFIG. */
export function readFollowSettings(config: object): FollowSettings {
  const properties = new Properties(config);
  return {
    interval: properties.integer('interval', { min: 0, max: MAX_INTERVAL }, 5000),
    start: properties.choice('start', STARTS, 'all'),
  };
}

/** Throws BAD_CONFIG. */
export function readJournalSettings(config: object): JournalSettings {
  const properties = new Properties(config);
  const model = properties.choice('model', JOURNAL_MODELS, 'rs80');
  const journal = properties.choice('journal', JOURNAL_NAMES, 'faults');
  const kept: readonly JournalName[] = JOURNALS_OF[model];
  if (!kept.includes(journal)) {
    const remedy = `Set "journal" to ${kept.join(' or ')}, or change "model"`;
    throw badProperty('journal', `The model ${model} has no ${journal} journal. ${remedy}.`);
  }
  return { model, journal, ...readFollowSettings(config) };
}
