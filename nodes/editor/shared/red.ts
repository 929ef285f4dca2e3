// The part of the editor's API that we use. The published types stop at Node-RED 1.
import type { ModelId } from '../../../src/devices/model';
import type { ModelFacts } from '../../admin/model-facts';

export interface EditorNode {
  readonly id: string;
  readonly type: string;
  readonly name?: string;
  /** The flow or subflow, and the group. */
  readonly z?: string;
  readonly g?: string;
  readonly _def: NodeDefinition;
  readonly [property: string]: unknown;
}

export type Choice = string | number;

export interface PropertyDefinition {
  readonly value: unknown;
  readonly type?: string;
  readonly required?: boolean;
  /** Gives the reason if the value is bad. The editor takes a reason only from a function of two parameters. */
  readonly validate?: (this: EditorNode, value: unknown, options: unknown) => true | string;
  /** Ours: the options of its select. */
  readonly choices?: readonly Choice[];
}

export interface NodeDefinition {
  readonly category: string;
  readonly defaults: Readonly<Record<string, PropertyDefinition>>;
  readonly color?: string;
  readonly icon?: string;
  readonly inputs?: 0 | 1;
  readonly outputs?: number;
  readonly paletteLabel?: () => string;
  readonly label: (this: EditorNode) => string;
  readonly labelStyle?: (this: EditorNode) => string;
  readonly inputLabels?: () => string;
  readonly outputLabels?: (index: number) => string;
  readonly oneditprepare?: (this: EditorNode) => void;
  readonly oneditsave?: (this: EditorNode) => void;
  readonly oneditresize?: (this: EditorNode) => void;
  readonly onpaletteadd?: () => void;
  readonly onpaletteremove?: () => void;
}

interface Menu {
  show(options: { target: JQuery; align?: 'left' | 'right' }): void;
}

interface Editor {
  _(key: string, values?: object): string;
  readonly i18n: { lang(): string };
  readonly nodes: {
    registerType(type: string, definition: NodeDefinition): void;
    node(id: string): EditorNode | undefined;
  };
  readonly popover: {
    tooltip(target: JQuery, text: string): unknown;
    menu(options: {
      options: { label: JQuery; onselect?: () => void }[];
      width?: number;
      maxHeight?: number;
    }): Menu;
  };
}

declare global {
  const RED: Editor;
  /** These two are written in by the build. The namespace holds the texts of the node being bundled. */
  const NAMESPACE: string;
  const MODEL_FACTS: Readonly<Record<ModelId, ModelFacts>>;
}
