import type { PortView } from '../../admin/views';
import { element, iconButton } from '../common/dom';
import { failure, note } from '../common/notices';
import { ask, mayUseLines } from '../common/server';
import { Task } from '../common/task';
import { t } from '../common/text';

/** Puts a button beside the path that lists the server's ports, afresh each time: an adapter may just have come. */
export function addPortMenu(input: JQuery): void {
  const task = new Task(input);
  const open = (options: { label: JQuery; onselect?: () => void }[]): void => {
    const width = (input.outerWidth() ?? 0) + (search.outerWidth(true) ?? 0);
    RED.popover.menu({ options, width, maxHeight: 300 }).show({ target: input });
  };
  const entryFor = ({ path, description }: PortView): { label: JQuery; onselect: () => void } => ({
    label: element('div', 'substation-port', path).append(element('small', '', description)),
    onselect: () => void input.val(path).trigger('change').trigger('focus'),
  });
  const search = iconButton('search', t('ports.list'), () => {
    task.run(
      (signal) => ask<PortView[]>('ports', { signal }),
      (ports) => open(ports.length > 0 ? ports.map(entryFor) : [{ label: note(t('ports.none')) }]),
      (error) => open([{ label: failure(error) }]),
    );
  });
  input.after(search.addClass('substation-square').prop('disabled', !mayUseLines()));
}
