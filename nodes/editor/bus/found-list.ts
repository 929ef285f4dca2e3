import type { FoundUnit } from '../../../src/diagnostics/scan';
import { button, element } from '../common/dom';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { addNodes, hasNodeFor } from './add-nodes';

/** The units that a scan has found so far. They can be added to the flow before it ends. */
export class FoundList {
  readonly view = element('div', 'substation-found').hide();
  readonly #bus: EditorNode;
  readonly #rows = element('div');
  readonly #add = button('plus', t('scan.add'), () => addNodes(this.#bus, this.#chosen)).addClass(
    'primary substation-add-button',
  );
  readonly #boxes = new Map<FoundUnit, JQuery>();

  constructor(bus: EditorNode) {
    this.#bus = bus;
    this.view.append(this.#rows, this.#add).on('change', () => this.#updateButton());
  }

  /** @param found all so far */
  show(found: readonly FoundUnit[]): void {
    for (const unit of found.slice(this.#boxes.size)) this.#rows.append(this.#rowFor(unit));
    this.view.toggle(found.length > 0);
    this.#updateButton();
  }

  get #chosen(): FoundUnit[] {
    return [...this.#boxes].filter(([, box]) => box.is(':checked')).map(([unit]) => unit);
  }

  #rowFor(found: FoundUnit): JQuery {
    const isKnown = found.model !== 'unknown';
    const isInFlow = hasNodeFor(this.#bus, found);
    const box = element('input')
      .attr('type', 'checkbox')
      .prop({ checked: isKnown && !isInFlow, disabled: !isKnown });
    this.#boxes.set(found, box);
    return element('label', 'substation-found-unit').append(
      box,
      element('span', 'substation-address', `#${found.unit}`),
      element('span', '', isKnown ? t(`choices.model.${found.model}`) : t('scan.unknown')),
      element('small', '', isInFlow ? t('scan.inFlow') : ''),
    );
  }

  #updateButton(): void {
    this.#add.prop('disabled', this.#chosen.length === 0);
  }
}
