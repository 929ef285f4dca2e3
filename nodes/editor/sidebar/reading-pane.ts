import { button, element, smallButton } from '../common/dom';
import { failure, note, showMessage, waiting } from '../common/notices';
import { mayUseLines } from '../common/server';
import { Task } from '../common/task';
import { t } from '../common/text';

/** A pane for what is read from a device on request: a toolbar, and under it the result or why there is none. */
export class ReadingPane<Result> {
  readonly view = element('div', 'substation-pane');
  readonly toolbar = element('div', 'substation-toolbar').appendTo(this.view);
  /** For the buttons that work on the result. They go when it does. */
  readonly actions = element('span', 'substation-actions');
  readonly #content = element('div', 'substation-result').appendTo(this.view);
  readonly #task = new Task(this.view);
  #again: (() => void) | undefined;

  constructor() {
    const again = button('refresh', t('reading.again'), () => this.#again?.());
    this.toolbar.append(this.actions, smallButton(again).prop('disabled', !mayUseLines()));
  }

  read(route: string, render: (result: Result) => JQuery | JQuery[]): void {
    this.#again = () => this.read(route, render);
    this.actions.empty();
    if (!mayUseLines()) {
      showMessage(this.#content, note(t('reading.forbidden'), 'lock'));
      return;
    }
    showMessage(this.#content, waiting(t('test.waiting')));
    this.#task.ask<Result>(
      route,
      { body: {} },
      (result) => void this.#content.empty().append(render(result)),
      (error) => showMessage(this.#content, failure(error)),
    );
  }
}
