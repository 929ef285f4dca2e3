import { variableIn } from '../../runtime/variable-name';
import type { TestProgress } from '../../admin/views';
import { element } from './dom';
import { controlOf, formValue, plainText } from './form-values';
import { resolveVariable, sharedWith, type Instances } from './instances';
import { addInstanceRow, fieldsToSend } from './line-use';
import { failure, lineNotes, note, waiting } from './notices';
import type { EditorNode } from './red';
import { Task } from './task';
import { t } from './text';

/** A panel in a device's dialog that shows what the server reads from that device. */
export class LiveRead {
  readonly chosenInstances: () => Instances;
  readonly #node: EditorNode;
  readonly #panel: JQuery;
  readonly #task: Task;

  constructor(node: EditorNode, panel: JQuery) {
    this.#node = node;
    this.#panel = panel.addClass('substation-panel').attr('aria-live', 'polite').hide();
    this.#task = new Task(panel);
    this.chosenInstances = addInstanceRow(node, controlOf(node, 'unit').closest('.form-row'));
  }

  busFields(): object | undefined {
    const [node, instances] = [this.#node, this.chosenInstances()];
    const bus = RED.nodes.node(plainText(resolveVariable(formValue(node, 'bus'), node, instances)));
    return bus && fieldsToSend(bus, sharedWith(bus, instances));
  }

  /** @param body all but the bus */
  read(path: string, body: object, render: (result: never) => JQuery[]): void {
    const [bus, named] = [this.busFields(), formValue(this.#node, 'bus')];
    const [notes, outcome] = [element('div'), element('div')];
    this.#panel.empty().append(notes, outcome).show();
    if (!bus)
      return void outcome.append(
        note(t(variableIn(named) ? 'test.noSuchBus' : 'test.noBus', { bus: named })),
      );
    outcome.append(waiting(t('test.waiting')));
    const onProgress = ({ line }: TestProgress): void => void notes.append(lineNotes(line));
    this.#task.ask(
      path,
      { body: { ...body, bus }, onProgress },
      (result: never) => void outcome.empty().append(render(result)),
      (error) => void outcome.empty().append(failure(error)),
    );
  }

  clear(): void {
    this.#task.cancel();
    this.#panel.hide();
  }
}
