import { element } from '../common/dom';
import { formOf } from '../common/form-values';
import { runningId } from '../common/instances';
import { addInstanceRow, lineButton } from '../common/line-use';
import { failure, note } from '../common/notices';
import type { EditorNode } from '../common/red';
import { Task } from '../common/task';
import { t } from '../common/text';

/** The deployed node sends the message, because only it has the wires. */
export function addTestButton(node: EditorNode): void {
  const row = formOf(node).find('.substation-notify-test');
  const chosenInstances = addInstanceRow(node, row);
  const [result, task] = [element('div').attr('role', 'status'), new Task(row)];
  const show = (view: JQuery): void => void result.empty().append(view);
  const send = (): void =>
    task.ask(
      `notify/${encodeURIComponent(runningId(node, chosenInstances()))}/test`,
      { body: {} },
      (recipients: string[] | null) =>
        show(
          note(recipients ? t('testMessage.sent', { to: recipients.join('; ') }) : t('testMessage.deploy')),
        ),
      (error) => show(failure(error)),
    );
  row.append(lineButton('paper-plane', t('testMessage.button'), send)).after(result);
}
