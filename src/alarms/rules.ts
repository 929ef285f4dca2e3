import { SEVERITIES, type Severity } from '../device/point';
import { errorText } from '../support/errors';
import { en, label } from '../support/label';
import { badProperty, Properties, type Checked } from '../support/properties';
import { isRecord } from '../support/typed-values';

const SIGNAL_CONDITIONS = ['active', 'inactive'] as const;
const LIMIT_CONDITIONS = ['above', 'below'] as const;
export const CONDITIONS = [...SIGNAL_CONDITIONS, ...LIMIT_CONDITIONS] as const;

export interface RuleConfig {
  /** A device's topic, with or without its site in front; `*` stands for any text. Default: any. */
  source?: string;
  /** A path in the state, such as `inputs.di2`; `*` stands for any text. */
  point: string;
  /** Default: active. */
  when?: (typeof CONDITIONS)[number];
  /** For `above` and `below`, in the value's unit. */
  limit?: number | string;
  /** How far the value must come back from the limit. Default: 0. */
  hysteresis?: number | string;
  /** Seconds for which the condition must last. Default: 0. */
  delay?: number | string;
  /** `info` is no alarm. Default: the point's own, or `warning` if that is `info`. */
  severity?: Severity | '';
  /** Default: the point's own. */
  label?: string;
}

export type Rule = Checked<Omit<RuleConfig, 'severity' | 'label'>> & { severity?: Severity; label?: string };

const LARGEST = 1e12;
const DAY = 86_400;

export const isLimit = (when: unknown): boolean => LIMIT_CONDITIONS.some((name) => name === when);

/** Throws BAD_CONFIG, naming the field. A field that is left empty takes its default. */
export function readRule(config: object): Rule {
  const properties = new Properties(
    Object.fromEntries(Object.entries(config).filter(([, value]) => value !== '')),
  );
  const when = properties.choice('when', CONDITIONS, 'active');
  return {
    source:
      properties.optionalText('source', label('a topic, or leave it blank', 'тема или пустое поле')) ?? '*',
    point: properties.text(
      'point',
      label('a path of the state, such as inputs.di2', 'путь в состоянии, например inputs.di2'),
    ),
    when,
    limit: isLimit(when) ? properties.number('limit', { min: -LARGEST, max: LARGEST }) : 0,
    hysteresis: isLimit(when) ? properties.number('hysteresis', { min: 0, max: LARGEST }, 0) : 0,
    delay: properties.number('delay', { min: 0, max: DAY }, 0),
    severity: properties.has('severity') ? properties.choice('severity', SEVERITIES) : undefined,
    label: properties.optionalText('label', label('a text, or leave it blank', 'текст или пустое поле')),
  };
}

/** Throws BAD_CONFIG, naming the rule and its field. */
export function readRules(rules: unknown): Rule[] {
  const asList = (given: unknown): unknown[] | undefined => (Array.isArray(given) ? given : undefined);
  return new Properties({ rules }).read('rules', asList, label('a list', 'список')).map((rule, index) => {
    try {
      return readRule(isRecord(rule) ? rule : {});
    } catch (error) {
      throw badProperty(
        'rules',
        en`In rule ${index + 1} of "rules", ${errorText(error)}`
          .ru`В правиле ${index + 1} списка "rules": ${errorText(error)}`,
      );
    }
  });
}
