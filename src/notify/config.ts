import { errorText } from '../support/errors';
import { en, label } from '../support/label';
import { badProperty, Properties, type Checked } from '../support/properties';
import { isRecord, parseJson } from '../support/typed-values';

export const LEAST_SEVERITIES = ['alarm', 'warning'] as const;

/** An address, a telephone number or a chat's id, or several. It is passed on as it was given. */
export type Recipient = string | number | readonly (string | number)[];

export interface Step {
  /** Seconds without acknowledgement. */
  readonly after: number;
  readonly to: Recipient;
}

export interface NotifyConfig {
  /** Also as JSON. */
  steps?: readonly { after?: number | string; to: Recipient }[] | string;
  /** Seconds in which alarms join one message. Default: 5. */
  gather?: number | string;
  /** The least that is told. Default: alarm. */
  severity?: (typeof LEAST_SEVERITIES)[number];
  /** The most messages that one recipient gets in any hour. Default: 30. */
  perHour?: number | string;
  /** The station's name in a message, for an alarm that has neither a station nor a site. Default: none. */
  place?: string;
}

export type CheckedNotifyConfig = Checked<Omit<NotifyConfig, 'steps'>> & { readonly steps: readonly Step[] };

const WEEK = 7 * 86_400;
const RECIPIENT = label('an address, a number or a chat’s id', 'адрес, номер или id чата');

/** Throws BAD_CONFIG, naming the field. */
export function readStep(step: object): Step {
  const properties = new Properties(step);
  const readOne = (to: unknown): string | number => {
    const text = new Properties({ to }).text('to', RECIPIENT);
    return typeof to === 'number' ? to : text;
  };
  const { to } = step as { to?: unknown };
  return {
    after: properties.number('after', { min: 0, max: WEEK }, 0),
    to: Array.isArray(to) && to.length > 0 ? to.map(readOne) : readOne(to),
  };
}

/** Undefined unless it is a list that is not empty, or the JSON of one. */
export function stepsIn(given: unknown): unknown[] | undefined {
  const steps = typeof given === 'string' ? parseJson(given) : given;
  return Array.isArray(steps) && steps.length > 0 ? steps : undefined;
}

/** Throws BAD_CONFIG. The steps come out in the order of their times. */
export function readNotifyConfig(config: NotifyConfig): CheckedNotifyConfig {
  const properties = new Properties(config);
  const example = '[{ "after": 0, "to": "duty@example.com" }]';
  const wanted = en`a list such as ${example}`.ru`список вида ${example}`;
  const steps = properties.read('steps', stepsIn, wanted).map((step, index) => {
    try {
      return readStep(isRecord(step) ? step : {});
    } catch (error) {
      throw badProperty(
        'steps',
        en`In step ${index + 1} of "steps", ${errorText(error)}`
          .ru`В шаге ${index + 1} списка "steps": ${errorText(error)}`,
      );
    }
  });
  return {
    steps: steps.sort((a, b) => a.after - b.after),
    gather: properties.number('gather', { min: 0, max: 3600 }, 5),
    severity: properties.choice('severity', LEAST_SEVERITIES, 'alarm'),
    perHour: properties.integer('perHour', { min: 2, max: 1000 }, 30),
    place:
      properties.optionalText('place', label('a name, or leave it blank', 'название или пустое поле')) ?? '',
  };
}
