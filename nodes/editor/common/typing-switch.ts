import { readBoolean } from '../../../src/support/typed-values';
import { element, iconButton } from './dom';
import { t } from './text';

/**
 * Gives a select or a checkbox a text box to take its place, for `${ENV}` or a value that is not listed.
 * The one that is shown has the id, so the editor validates and saves that one.
 * @param typed what to start with in the text box, if that is to be shown
 */
export function addTypingSwitch(control: JQuery, typed: string | undefined): void {
  const id = control.attr('id') ?? '';
  const box = element('input').attr({ type: 'text', placeholder: '${NAME}', autocomplete: 'off' });
  // The editor listens to the control that it found first.
  box.on('input', () => control.trigger('change')).insertAfter(control);

  let isTyping = typed !== undefined;
  const toggle = iconButton('dollar', t('typeInstead'), () => {
    isTyping = !isTyping;
    if (isTyping) box.val(control.is(':checkbox') ? String(control.prop('checked')) : String(control.val()));
    else takeOver(control, box.val());
    show();
    control.trigger('change');
    if (isTyping) box.trigger('focus').trigger('select');
  });
  const show = (): void => {
    (isTyping ? control : box).removeAttr('id').hide();
    (isTyping ? box : control).attr('id', id).show();
    toggle.toggleClass('selected', isTyping).attr('aria-pressed', String(isTyping));
  };

  control.parent().append(toggle.addClass('toggle substation-square'));
  box.val(typed ?? '');
  show();
}

function takeOver(control: JQuery, typed: unknown): void {
  if (control.is(':checkbox')) control.prop('checked', readBoolean(typed) === true);
  else if (control.find('option').is((_index, option) => option.value === typed)) control.val(String(typed));
}
