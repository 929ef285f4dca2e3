import type { RemarkView, TablePreview } from '../../admin/table-views';
import { shownMessage } from '../common/dialog-words';
import { element, smallButton, takingBothClicks } from '../common/dom';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { decide, decisionsOf } from './decisions';

const MOST_ITEMS = 200;
const MOST_LINES_NAMED = 6;
/** Milliseconds after a press in which no other counts: the next remark's button may be under the finger. */
const DOUBLE_TAP = 500;

type Remarks = Pick<TablePreview, 'leftOut' | 'warnings'>;
type Group = readonly [RemarkView, ...RemarkView[]];

export const countLines = (remarks: readonly RemarkView[]): number =>
  new Set(remarks.map(({ line }) => line)).size;

/** The rows left out and the warnings, each with its choices, and the decisions made. */
export class RemarkLists {
  readonly view = element('div').attr({ role: 'group', tabindex: -1 });
  readonly #node: EditorNode;
  #isStale = false;
  #wasJustPressed = false;

  constructor(node: EditorNode) {
    this.#node = node;
    // A key that is held down would answer one remark after another.
    this.view.on('keydown', 'button', ({ key, originalEvent }) => key !== 'Enter' || !originalEvent?.repeat);
  }

  /** Its buttons do nothing until the next `show`. */
  markStale(): void {
    this.#isStale = true;
    this.#showLock();
  }

  /** Keeps the scroll positions. The focus goes to the item that takes the place of the focused one. */
  show({ leftOut, warnings }: Remarks): void {
    const hadFocus = this.view.find(':focus').length > 0;
    const place = this.view.find('li').index(this.view.find(':focus').closest('li'));
    const tops = new Map(
      [...this.view.find('ul')].map((list) => [list.dataset.list, list.scrollTop] as const),
    );
    const remarkItems = (remarks: readonly RemarkView[]): JQuery[] =>
      firstItems(grouped(remarks), (group) => this.#remarkItem(group));
    const decisionItems = firstItems(decisionsOf(this.#node), ({ text, undo }) =>
      item([element('span', '', text)], [this.#button(t('decisions.undo'), undo)]),
    );
    this.view
      .empty()
      .append(
        titledList('leftOut', remarkItems(leftOut)),
        titledList('warnings', remarkItems(warnings)),
        titledList('decided', decisionItems),
      );
    for (const list of this.view.find('ul')) list.scrollTop = tops.get(list.dataset.list) ?? 0;
    const items = this.view.find('li');
    if (hadFocus) (items[Math.min(place, items.length - 1)] ?? this.view[0])?.focus({ preventScroll: true });
    this.#isStale = false;
    this.#showLock();
  }

  #remarkItem(group: Group): JQuery {
    const [{ text, choices }] = group;
    const remedy = element('div', 'substation-refused').attr('role', 'status');
    const buttons = choices.map((choice) =>
      this.#button(choice.text, () => void remedy.text(decide(this.#node, choice.config) ?? '')),
    );
    return item([linesOf(group), element('div', '', shownMessage(text)), remedy], buttons);
  }

  #button(text: string, act: () => void): JQuery {
    const control = smallButton(element('button', 'red-ui-button', text)).attr('type', 'button');
    return takingBothClicks(control).on('click', () => {
      if (this.#isStale || this.#wasJustPressed) return;
      this.#wasJustPressed = true;
      window.setTimeout(() => {
        this.#wasJustPressed = false;
        this.#showLock();
      }, DOUBLE_TAP);
      this.#showLock();
      act();
    });
  }

  /** Not `disabled`, which would take the focus away. */
  #showLock(): void {
    this.view.find('button').attr('aria-disabled', String(this.#isStale || this.#wasJustPressed));
  }
}

/** Remarks with one cause stand together. */
function grouped(remarks: readonly RemarkView[]): Group[] {
  const groups = new Map<string, [RemarkView, ...RemarkView[]]>();
  for (const remark of remarks) {
    const key = JSON.stringify([remark.text, remark.choices]);
    if (!groups.get(key)?.push(remark)) groups.set(key, [remark]);
  }
  return [...groups.values()];
}

function linesOf(group: Group): JQuery {
  const places = group.map(({ line, name }) => (name ? `${line}\u00a0(${name})` : String(line)));
  const word = t(group.length > 1 ? 'preview.lines' : 'preview.line');
  const first = `${word} ${places.slice(0, MOST_LINES_NAMED).join(', ')}`;
  const others = places.slice(MOST_LINES_NAMED);
  if (others.length === 0) return element('div', 'substation-remark-lines', first);
  return element('details', 'substation-remark-lines').append(
    element('summary', '', `${first}. ${t('preview.more', { number: others.length })}`),
    element('div', '', others.join(', ')),
  );
}

function item(texts: JQuery[], buttons: JQuery[]): JQuery {
  return element('li')
    .attr('tabindex', -1)
    .append(
      element('div', 'substation-remark-text').append(texts),
      element('div', 'substation-remark-choices').append(buttons),
    );
}

function firstItems<T>(all: readonly T[], itemOf: (one: T) => JQuery): JQuery[] {
  const items = all.slice(0, MOST_ITEMS).map(itemOf);
  if (all.length > MOST_ITEMS)
    items.push(element('li', '', t('preview.more', { number: all.length - MOST_ITEMS })));
  return items;
}

function titledList(name: string, items: JQuery[]): JQuery {
  if (items.length === 0) return $();
  return element('div', `substation-warning substation-remarks substation-${name}`).append(
    element('strong', '', t(`preview.${name}`)),
    element('ul').attr('data-list', name).append(items),
  );
}
