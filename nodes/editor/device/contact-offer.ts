import type { TestResult } from '../../admin/views';
import { button, element, smallButton } from '../common/dom';
import { controlOf, formOf, formValue } from '../common/form-values';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';

const INVERTED = 'Inverted';
const opposite = (contact: string): string =>
  contact.endsWith(INVERTED) ? contact.slice(0, -INVERTED.length) : contact + INVERTED;

/**
 * Offers the input that the relay's own settings name for the breaker's contact. They do not say which
 * position it shows, so the user says where the breaker is now.
 */
export function offerContact(node: EditorNode, result?: TestResult): void {
  const panel = formOf(node).find('.substation-contact-offer').empty();
  if (!result?.breakerContact) return void panel.text(result ? t('contact.none') : t('contact.tip'));
  const { contact, isOn } = result.breakerContact;
  const input = contact.replace(INVERTED, '');
  const onNow = isOn ? contact : opposite(contact);
  const answer = (text: string, closedInput: string): JQuery =>
    smallButton(
      button('check', text, () => {
        // The same contact cannot show both positions.
        if (formValue(node, 'openInput') === closedInput) controlOf(node, 'openInput').val('');
        controlOf(node, 'closedInput').val(closedInput).trigger('change');
        offerContact(node);
      }),
    ).css('margin-right', 8);
  const finding = { input: input.toUpperCase() };
  panel.append(
    element('p', '', onNow === input ? t('contact.on', finding) : t('contact.off', finding)),
    answer(t('contact.closed'), onNow),
    answer(t('contact.open'), opposite(onNow)),
  );
}
