// A property that a text box holds as a JSON object.
import { readJsonObject } from '../../../src/support/typed-values';

export function entriesIn(box: JQuery): Map<string, unknown> {
  return new Map(Object.entries(readJsonObject(String(box.val())) ?? {}));
}

/** Not with `${ENV}` or unfinished JSON in it, which an edit would lose. */
export function isEditable(box: JQuery): boolean {
  return readJsonObject(String(box.val()).trim() || '{}') !== undefined;
}

export function editEntries(box: JQuery, change: (entries: Map<string, unknown>) => void): void {
  if (!isEditable(box)) return;
  const entries = entriesIn(box);
  change(entries);
  box.val(entries.size > 0 ? JSON.stringify(Object.fromEntries(entries)) : '').trigger('change');
}
