import type { ModemsView } from '../../admin/views';
import { element } from '../common/dom';
import { watchForm } from '../common/form';
import { controlOf, formOf } from '../common/form-values';
import { failure, note, waiting } from '../common/notices';
import type { EditorNode } from '../common/red';
import { mayUseLines, ServerError } from '../common/server';
import { Task } from '../common/task';
import { language, t } from '../common/text';
import { endpointOf } from './same-line';

/** Both are milliseconds. A port that is half typed must not be opened. */
const TYPING_PAUSE = 700;
const RETRY_PAUSE = 2000;

/** The modems that have dialled in and have no bus. The server listens for them while this is shown. */
export class ModemList {
  readonly #view: JQuery;
  readonly #idField: JQuery;
  readonly #fields: () => Record<string, unknown>;
  readonly #task: Task;
  #place = '';
  #shown: ModemsView['modems'] = [];
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(bus: EditorNode, fields: () => Record<string, unknown>, isShown: () => boolean) {
    this.#view = formOf(bus).find('.substation-modems');
    this.#idField = controlOf(bus, 'modemId');
    this.#fields = fields;
    this.#task = new Task(this.#view);
    this.#view.on('remove', () => clearTimeout(this.#timer));
    watchForm(bus, () => this.#followForm(isShown() && mayUseLines()));
  }

  #followForm(isShown: boolean): void {
    const { listen, host, port } = this.#fields();
    const place = isShown ? JSON.stringify([listen, host, port]) : '';
    this.#view.toggle(isShown);
    this.#markChosen();
    if (place === this.#place) return;
    [this.#place, this.#shown] = [place, []];
    this.#task.cancel();
    clearTimeout(this.#timer);
    this.#view.empty().append(waiting(t('modems.opening')));
    if (isShown) this.#listenAfter(TYPING_PAUSE);
  }

  #listenAfter(pause: number): void {
    const onFailure = (error: unknown): void => {
      this.#view.empty().append(failure(error));
      if (error instanceof ServerError && error.isUnanswered) this.#listenAfter(RETRY_PAUSE);
    };
    this.#timer = setTimeout(() => {
      const request = { body: { bus: this.#fields() }, onProgress: (view: ModemsView) => this.#show(view) };
      this.#task.ask('modems', request, () => void this.#view.empty(), onFailure);
    }, pause);
  }

  #show({ place, error, modems }: ModemsView): void {
    // Nothing should move under the pointer. So rows go by id, and the chosen one stays while a scan has it.
    const chosen = this.#chosenId;
    const kept = this.#shown.filter(({ id }) => id === chosen && !modems.some((modem) => modem.id === id));
    this.#shown = [...kept, ...modems].sort((a, b) => a.id.localeCompare(b.id));
    const rows = this.#shown.map((modem) => this.#rowOf(modem));
    const state = rows.length > 0 ? note(t('modems.pick')) : note(t('modems.none', { place }), 'phone');
    const scrolled = this.#view.find('.substation-modem-rows').scrollTop() ?? 0;
    const list = element('div', 'substation-modem-rows').append(rows);
    this.#view.empty().append(error ? failure(error) : state, list);
    list.scrollTop(scrolled);
    this.#markChosen();
  }

  #rowOf({ id, address, seenAt }: ModemsView['modems'][number]): JQuery {
    const time = new Date(seenAt).toLocaleString(language(), { dateStyle: 'short', timeStyle: 'short' });
    return element('button', 'substation-modem')
      .attr({ type: 'button', value: id })
      .append(element('strong', '', id), element('small', '', `${address}, ${time}`))
      .on('click', () => void this.#idField.val(id).trigger('change'));
  }

  get #chosenId(): string | undefined {
    const endpoint = endpointOf(this.#fields());
    return endpoint && 'host' in endpoint ? endpoint.modemId : undefined;
  }

  #markChosen(): void {
    const id = this.#chosenId;
    for (const row of this.#view.find('button')) row.setAttribute('aria-pressed', String(row.value === id));
  }
}
