// Backups on the user's computer: saving one, and choosing some.
import type { SettingsView } from '../../admin/views';
import { element } from '../common/dom';
import { saveFile } from '../common/save-file';
import { fileNameFor, type UnitRef } from './unit-ref';

/** As the server takes a file. */
export interface SentFile {
  readonly name: string;
  readonly base64: string;
}

/** The server refuses more than 1 MB, and one more byte is enough to show it. */
const MOST_BYTES = 2 ** 20 + 1;

/** The date is in the file as well as in its name, which may be changed. */
export function backupOf(
  unit: UnitRef,
  { backup, readAt, line }: SettingsView,
): { name: string; text: string } {
  const dated = { ...backup, backup: { ...backup.backup, line, readAt } };
  return { name: fileNameFor(unit, 'settings', 'json', readAt), text: `${JSON.stringify(dated, null, 2)}\n` };
}

export function saveBackup(unit: UnitRef, settings: SettingsView): void {
  const { name, text } = backupOf(unit, settings);
  saveFile(name, text);
}

export async function toSend(file: File): Promise<SentFile> {
  const bytes = new Uint8Array(await file.slice(0, MOST_BYTES).arrayBuffer());
  return { name: file.name, base64: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')) };
}

/** A hidden input. A click on it opens the browser's file dialog. */
export function backupPicker(onChosen: (files: [File, ...File[]]) => void): JQuery {
  const picker = element('input').attr({ type: 'file', accept: '.json,.txt' }).hide();
  return picker.on('change', () => {
    const [first, ...others] = (picker[0] as HTMLInputElement).files ?? [];
    // So that the same file can be chosen again after it is mended.
    picker.val('');
    if (first) onChosen([first, ...others]);
  });
}
