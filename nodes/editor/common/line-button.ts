import { button } from './dom';
import { mayUseLines } from './server';
import { t } from './text';

/** A button that has the server use a line. It is disabled for a user who may not, and says why. */
export function lineButton(iconName: string, text: string, onClick: () => void): JQuery {
  const control = button(iconName, text, onClick);
  return mayUseLines() ? control : control.prop('disabled', true).attr('title', t('server.forbiddenRemedy'));
}
