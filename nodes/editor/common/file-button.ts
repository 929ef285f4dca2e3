import { decodeFile } from '../../../src/support/decode-file';
import { button, element } from './dom';
import { t } from './text';

/** A button that puts a file's text into the box, and a line that says how it was read. */
export function fileButton(box: JQuery, maxBytes: number): JQuery[] {
  const outcome = element('span', 'substation-suffix substation-file-outcome').attr('aria-live', 'polite');
  const picker = element('input').attr({ type: 'file', accept: '.csv,.tsv,.txt,.md,text/*' }).hide();
  const load = async (file: File): Promise<string> => {
    // In UTF-16, a text that is small enough takes twice the room.
    if (file.size > 2 * maxBytes + 2) return t('file.tooLarge');
    const decoded = decodeFile(new Uint8Array(await file.arrayBuffer()));
    if (!decoded) return t('file.noText');
    box.val(decoded.text).trigger('change');
    return t('file.loaded', { encoding: decoded.encoding });
  };
  picker.on('change', () => {
    const file = (picker[0] as HTMLInputElement).files?.[0];
    if (!file) return;
    void load(file)
      .catch(() => t('file.failed'))
      .then((text) => {
        outcome.text(text);
        // The same file may be chosen again, once it has been edited.
        picker.val('');
      });
  });
  box.on('input', () => outcome.text(''));
  return [button('folder-open-o', t('file.button'), () => picker.trigger('click')), picker, outcome];
}
