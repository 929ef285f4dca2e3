import type { Model } from '../../device/model';
import { termFor, type Setting } from '../../device/setting';
import { isField, type Description } from '../../registers/description';
import type { Language } from '../../support/label';

export interface SettingInfo {
  path: string;
  label: string;
  unit?: string;
}

/** Every group and every setting of a model, each group before its members. */
export function describeSettings({ settings }: Model, language: Language): SettingInfo[] {
  const describe = (group: Description<Setting>, above: string): SettingInfo[] =>
    Object.entries(group).flatMap(([key, node]) => {
      const info = { path: above + key, label: termFor(settings.terms, key, language) };
      if (!isField(node)) return [info, ...describe(node, `${info.path}.`)];
      const unit = 'unit' in node.shape ? node.shape.unit : undefined;
      return unit === undefined ? info : { ...info, unit };
    });
  return describe(settings.fields, '');
}
