import { readEnds } from '../live/query';
import type { Zones } from '../live/zones';
import { badInput } from '../support/errors';
import { en, label } from '../support/label';
import type { Period } from './types';

/** The years 1970 to 9999, which ISO 8601 writes with four digits. */
export const LATEST = Date.UTC(9999, 11, 30);

/** Times as in the log's query. A date alone as `to` includes that whole day. Throws BAD_INPUT. */
export function readPeriod(
  fields: Record<string, unknown>,
  zones: Zones,
  site?: string | null,
): Partial<Period> {
  const ends = readEnds(fields, zones, site);
  const isWholeDay = typeof fields.to === 'string' && /^\d{4}-\d\d-\d\d$/.test(fields.to.trim());
  const [from, to] = [ends.from, isWholeDay && ends.to !== undefined ? ends.to + 1 : ends.to];
  for (const [name, time] of Object.entries({ from, to }))
    if (time !== undefined && (time < 0 || time > LATEST))
      throw badInput(
        en`"${name}" is not between the years 1970 and 9999.`.ru`"${name}" лежит вне 1970–9999 годов.`,
      );
  return inOrder({ from, to });
}

export function inOrder<Ends extends Partial<Period>>(period: Ends): Ends {
  if ((period.from ?? -Infinity) < (period.to ?? Infinity)) return period;
  throw badInput(
    label(
      'The period ends before it begins. Make "from" earlier than "to".',
      'Период кончается раньше, чем начинается. Задайте "from" раньше, чем "to".',
    ),
  );
}
