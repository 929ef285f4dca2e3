import type { ModelId } from '../../../src/devices/model';
import { readBoolean } from '../../../src/support/typed-values';
import { mayBe, prepareForm, showDefaultTopic, showRow, watchForm } from '../common/form';
import { controlOf, formOf, formValue, plainText } from '../common/form-values';
import { takeFoundUnit } from '../common/found-unit';
import type { EditorNode } from '../common/red';
import { addTestButton } from './test-button';

/** The `oneditprepare` of all five devices. */
export function prepareDeviceForm(this: EditorNode): void {
  prepareForm.call(this);
  for (const name of ['byteOrder', 'maxClockDrift']) {
    if (!(name in this._def.defaults)) controlOf(this, name).closest('.form-row').remove();
  }
  const { hasControls } = MODEL_FACTS[this.type as ModelId];
  takeFoundUnit(this);
  addTestButton(this, () => this.type);
  showDefaultTopic(this, () => `${this.type}/${plainText(formValue(this, 'unit'))}`);
  watchForm(this, () => {
    const mayWrite = readBoolean(formValue(this, 'allowWrite')) !== false;
    showRow(this, 'deadband', mayBe(this, 'emit', 'change'));
    showRow(this, 'control', hasControls);
    showRow(this, 'maxClockDrift', mayWrite);
    formOf(this)
      .find('.substation-control-warning')
      .toggle(hasControls && mayBe(this, 'control', 'direct', 'select'));
    formOf(this).find('.substation-write-warning').toggle(mayWrite);
  });
}
