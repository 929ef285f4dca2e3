import type { EditorNode } from './red';

const openForms = new WeakMap<EditorNode, JQuery>();

export function plainText(value: unknown): string {
  return typeof value === 'string'
    ? value
    : value === undefined || value === null
      ? ''
      : JSON.stringify(value);
}

const isConfig = (node: EditorNode): boolean => node._def.category === 'config';

/** Ties a node to the dialog that is opening. */
export function openForm(node: EditorNode): JQuery {
  const form = $(isConfig(node) ? '#node-config-dialog-edit-form' : '#dialog-form');
  openForms.set(node, form);
  return form;
}

/** The node's dialog. Empty if it is not open. */
export function formOf(node: EditorNode): JQuery {
  const form = openForms.get(node);
  return form?.[0]?.isConnected ? form : $();
}

export function controlOf(node: EditorNode, name: string): JQuery {
  return formOf(node).find(`#${isConfig(node) ? 'node-config-input' : 'node-input'}-${name}`);
}

/** What the node holds, or else the default. */
export function storedValue(node: EditorNode, name: string): unknown {
  const definition = node._def.defaults[name];
  return node[name] ?? definition?.absent ?? definition?.value;
}

/** What the open dialog shows, or else what is stored. */
export function formValue(node: EditorNode, name: string): unknown {
  const control = controlOf(node, name);
  if (control.length === 0) return storedValue(node, name);
  return control.is(':checkbox') ? control.prop('checked') : control.val();
}

export function formValues(node: EditorNode): Record<string, unknown> {
  return Object.fromEntries(Object.keys(node._def.defaults).map((name) => [name, formValue(node, name)]));
}
