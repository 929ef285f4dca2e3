import { pathOf } from '../live/origin';
import { nameOf } from '../live/point';
import { pointOf } from '../polling/points';
import { roundTo } from '../support/format';
import { label, type Language } from '../support/label';
import { flatten } from '../support/tree';
import { matches } from '../support/pattern';
import { idOf, type Observation } from './observation';
import { isLimit, type Rule } from './rules';
import type { Signal } from './signals';
import type { Source } from './source';

const ABOVE = label('above', 'выше');
const BELOW = label('below', 'ниже');
/** Enough decimals for any device, and few enough to hide rounding errors, as in 0.3 − 0.1. */
const DECIMALS = 9;

const limitOf = (rule: Rule): string => `${rule.when}/${rule.limit}`;

/** Applies the user's rules to signals and analogue values. */
export class Rulebook {
  readonly #signalRules: readonly Rule[];
  readonly #limitRules: readonly Rule[];
  readonly #language: Language;

  constructor(rules: readonly Rule[], language: Language) {
    this.#signalRules = rules.filter((rule) => !isLimit(rule.when));
    this.#limitRules = rules.filter((rule) => isLimit(rule.when));
    this.#language = language;
  }

  get hasLimits(): boolean {
    return this.#limitRules.length > 0;
  }

  /** The first rule that fits decides. */
  judgeSignal(source: Source, signal: Signal, time: string, kind: Observation['kind']): Observation {
    const { point, value, previous } = signal;
    const rule = this.#signalRules.find((other) => matches(other.point, point) && isAbout(other, source));
    const severity = rule?.severity ?? (rule && signal.severity === 'info' ? 'warning' : signal.severity);
    const stands = signal.active !== (rule?.when === 'inactive');
    return {
      source,
      point,
      limit: null,
      active: kind === 'state' && value === null ? null : stands && severity !== 'info',
      severity: severity === 'alarm' ? severity : 'warning',
      label: rule?.label ?? signal.label,
      isWorded: rule?.label !== undefined,
      value,
      previous,
      time,
      delay: kind === 'pulse' ? 0 : (rule?.delay ?? 0),
      kind,
    };
  }

  /** Every rule that fits is an alarm of its own; of two with the same limit, the first counts. */
  judgeLimits(source: Source, state: object, time: string, isActive: (id: string) => boolean): Observation[] {
    const rules = this.#limitRules.filter((rule) => isAbout(rule, source));
    const values = rules.length > 0 ? flatten(state) : [];
    const observations = new Map<string, Observation>();
    for (const rule of rules) {
      for (const [point, given] of values.filter(([path]) => matches(rule.point, path))) {
        const place = { source, point, limit: limitOf(rule) };
        const id = idOf(place);
        if (observations.has(id)) continue;
        const value = typeof given === 'number' && Number.isFinite(given) ? given : null;
        observations.set(id, {
          ...place,
          active: value === null ? null : rule.severity !== 'info' && isBeyond(rule, value, isActive(id)),
          severity: rule.severity === 'alarm' ? 'alarm' : 'warning',
          label: rule.label ?? this.#limitLabel(rule, source, point),
          isWorded: true,
          value,
          time,
          delay: rule.delay,
          kind: 'state',
        });
      }
    }
    return [...observations.values()];
  }

  hasLimit(source: Source, point: string, limit: string): boolean {
    return this.#limitRules.some(
      (rule) => limitOf(rule) === limit && matches(rule.point, point) && isAbout(rule, source),
    );
  }

  #limitLabel(rule: Rule, source: Source, path: string): string {
    const subject = nameOf(source, path) ?? pointOf(source.model, path)?.label[this.#language] ?? path;
    return `${subject} ${(rule.when === 'above' ? ABOVE : BELOW)[this.#language]} ${rule.limit}`;
  }
}

/** A shared topic stands for all its devices, and an id for one. */
function isAbout({ source: pattern }: Rule, { origin: { site, topic, id } }: Source): boolean {
  const fits = (name: string): boolean => matches(pattern, name) || matches(pattern, pathOf(site, name));
  return fits(topic) || (id !== undefined && fits(id));
}

function isBeyond({ when, limit, hysteresis }: Rule, value: number, isActive: boolean): boolean {
  const excess = when === 'above' ? value - limit : limit - value;
  return roundTo(excess + (isActive ? hysteresis : 0), DECIMALS) > 0;
}
