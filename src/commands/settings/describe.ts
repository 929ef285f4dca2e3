import type { Model } from '../../devices/model';
import type { Setting } from '../../devices/setting';
import { isField, type Description } from '../../registers/description';
import type { Language } from '../../support/label';

export interface SettingInfo {
  path: string;
  label: string;
  unit?: string;
}

/** Every group and every setting of a model, each group before its members. */
export function describeSettings({ settings }: Model, language: Language): SettingInfo[] {
  const labelOf = (key: string): string => {
    const [, stem = key, number = ''] = key in settings.terms ? [] : (/^(.*?)(\d*)$/.exec(key) ?? []);
    const term = settings.terms[stem]?.[language] ?? stem;
    // DI1, but Alarm 1.
    return number === '' || term === term.toUpperCase() ? term + number : `${term} ${number}`;
  };
  const describe = (group: Description<Setting>, above: string): SettingInfo[] =>
    Object.entries(group).flatMap(([key, node]) => {
      const info = { path: above + key, label: labelOf(key) };
      if (!isField(node)) return [info, ...describe(node, `${info.path}.`)];
      const unit = 'unit' in node.shape ? node.shape.unit : undefined;
      return unit === undefined ? info : { ...info, unit };
    });
  return describe(settings.fields, '');
}
