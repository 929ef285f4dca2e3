import type { SettingInput, SettingView } from '../../admin/views';
import { element } from '../common/dom';
import { section, valueRow } from '../common/points-view';
import { t } from '../common/text';

/** The new values by path, as they were typed or chosen. */
export type Edits = Map<string, unknown>;

export const isSame = (one: unknown, other: unknown): boolean =>
  JSON.stringify(one) === JSON.stringify(other);

/** The settings in their groups. What the user has unfolded stays so when they are shown anew. */
export class SettingsTree {
  readonly view = element('div', 'substation-tree');
  readonly #unfolded = new Set<string>();
  readonly #onEdit: () => void;

  constructor(onEdit: () => void) {
    this.#onEdit = onEdit;
  }

  /**
   * @param filter only the settings that have all its words in their name or path are shown, unfolded
   * @param edits with it, each setting that can be written has a control
   */
  show(settings: readonly SettingView[], filter: string, edits?: Edits): void {
    const words = filter.toLowerCase().split(/\s+/).filter(Boolean);
    const groups = new Map([['', this.view.empty()]]);
    for (const setting of settings) {
      const { path, group, name, text } = setting;
      if (text === undefined) {
        const view = this.#groupFor(setting, words.length > 0);
        groups.set(path, view);
        groups.get(group)?.append(view);
      } else if (words.every((word) => `${name} ${path}`.toLowerCase().includes(word))) {
        groups.get(group)?.append(this.#rowFor(setting, edits).attr('data-path', path));
      }
    }
    this.view.find('details').not(':has(.substation-row)').remove();
  }

  #groupFor({ path, label }: SettingView, isFiltered: boolean): JQuery {
    const view = section(label, isFiltered || this.#unfolded.has(path));
    return view.on('toggle', () => {
      if (isFiltered) return;
      if (view.prop('open')) this.#unfolded.add(path);
      else this.#unfolded.delete(path);
    });
  }

  #rowFor(setting: SettingView, edits: Edits | undefined): JQuery {
    const { path, label, name, text, input } = setting;
    if (!edits || !input) return valueRow(label, text);
    const held = input.kind === 'text' ? input.value : setting.value;
    const row = element('div', 'substation-row substation-editable');
    const mark = (): void => void row.toggleClass('substation-edited', edits.has(path));
    const control = controlFor(input, edits.has(path) ? edits.get(path) : held, (value) => {
      const isAsHeld = Array.isArray(value)
        ? isSame(value.toSorted(), [held].flat().toSorted())
        : value === held;
      if (isAsHeld) edits.delete(path);
      else edits.set(path, value);
      mark();
      this.#onEdit();
    });
    mark();
    return row.append(
      element('span', 'substation-row-label', label),
      control.attr('aria-label', name),
      input.kind === 'text' ? element('span', 'substation-setting-unit', input.unit) : [],
      element('small', 'substation-held', `${t('settings.held')} ${text}`),
    );
  }
}

function controlFor(input: SettingInput, value: unknown, onChange: (value: unknown) => void): JQuery {
  if (input.kind === 'text') {
    const box = element('input').attr({ type: 'text', title: input.hint, autocomplete: 'off' });
    return box.val(String(value)).on('input', () => onChange(box.val()));
  }
  const { options } = input;
  if (input.kind === 'one') {
    const select = element('select').append(
      options.map((option, index) => new Option(option.text, String(index), false, option.value === value)),
    );
    return select.on('change', () => onChange(options[Number(select.val())]?.value));
  }
  const chosen = new Set<unknown>(Array.isArray(value) ? value : []);
  const boxes = options.map((option) => {
    const box = element('input').attr('type', 'checkbox').prop('checked', chosen.has(option.value));
    box.on('change', () => {
      if (box.is(':checked')) chosen.add(option.value);
      else chosen.delete(option.value);
      onChange([...chosen]);
    });
    return element('label').append(box, element('span', '', option.text));
  });
  return element('div', 'substation-bits').attr('role', 'group').append(boxes);
}

/** A warning that names what differs between two readings. Nothing, if they agree. */
export function changesBetween(
  before: readonly SettingView[],
  now: readonly SettingView[],
  title: string,
): JQuery[] {
  const earlier = new Map(before.map((setting) => [setting.path, setting]));
  const lines = now.flatMap(({ path, name, value, text, isGauge }) => {
    const old = earlier.get(path);
    return !old || isGauge || isSame(old.value, value)
      ? []
      : element('li', '', `${name}: ${old.text} → ${text}`);
  });
  return lines.length === 0
    ? []
    : [element('div', 'substation-warning', title).append(element('ul').append(lines))];
}
