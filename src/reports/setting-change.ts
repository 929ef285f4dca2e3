import type { SettingLeaf } from '../commands/settings/catalog';
import type { Device } from '../device/device';
import { termFor } from '../device/setting';
import { en } from '../support/label';
import { wordsFor } from './setting-lines';
import { Wording } from './wording';

/** Such as "Setting changed: Overcurrent 1 · Pickup, 5 A → 8 A", in the words of the setting sheet. */
export function describeChange(
  { model, bus }: Device,
  leaf: SettingLeaf,
  from: unknown,
  to: unknown,
): string {
  const say = new Wording(bus.config.language);
  const name = leaf.keys.map((key) => termFor(model.settings.terms, key, say.language)).join(' · ');
  const shown = (value: unknown): string => {
    const words = wordsFor(say, model, leaf, value);
    return leaf.field.shape.kind === 'text' ? say.text(en`“${words}”`.ru`«${words}»`) : words;
  };
  const change = `${name}, ${shown(from)} → ${shown(to)}`;
  return say.text(en`Setting changed: ${change}`.ru`Изменена уставка: ${change}`);
}
