// The part of the editor's API that we use. The published types stop at Node-RED 1.
import type { ModelId } from '../../../src/device/model-id';
import type { ModelFacts } from '../../admin/model-facts';

export interface EditorNode {
  readonly id: string;
  readonly type: string;
  readonly name?: string;
  /** The flow or subflow, and the group. */
  readonly z?: string;
  readonly g?: string;
  /** Of a subflow instance. */
  readonly env?: Scope['env'];
  /** Of a config node. */
  readonly users?: EditorNode[];
  readonly _def: NodeDefinition;
  readonly [property: string]: unknown;
}

/** The editor's own list widget. */
export interface EditableList {
  editableList(options: object): void;
  editableList(method: 'addItems', items: readonly object[]): void;
  editableList(method: 'items'): JQuery;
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
  /** Ours: what an absent property means, where new nodes begin with something else. */
  readonly absent?: unknown;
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
  readonly onpaletteadd?: () => void;
  readonly onpaletteremove?: () => void;
}

interface Menu {
  show(options: { target: JQuery }): void;
}

/** A flow, subflow, group or the global configuration. */
export interface Scope {
  readonly env?: readonly { name: string; type: string; value: unknown }[];
  readonly g?: string;
  readonly locked?: boolean;
  readonly disabled?: boolean;
}

/** With its ports. */
type Subflow = EditorNode & Scope & { readonly in: readonly EditorNode[]; readonly status?: EditorNode };

export interface Wire {
  source: EditorNode;
  /** Counted from 0. */
  sourcePort: number;
  target: EditorNode;
}

interface Imported {
  nodes: EditorNode[];
  junctions: EditorNode[];
  subflows: EditorNode[];
  links: Wire[];
}

export type HistoryEvent = { dirty: boolean } & (
  | ({ t: 'add'; nodes: string[] } & Omit<Imported, 'nodes'>)
  | { t: 'edit'; node: EditorNode; changes: object; changed: unknown }
  | { t: 'multi'; events: HistoryEvent[] }
);

interface SidebarTab {
  id: string;
  label: string;
  name: string;
  iconClass: string;
  content: JQuery;
  action: string;
  pinned: boolean;
  enableOnEdit: boolean;
  onchange(): void;
}

interface Editor {
  _(key: string, values?: object): string;
  readonly actions: {
    add(name: string, action: () => void, options: { label: string }): void;
    remove(name: string): void;
  };
  readonly editor: {
    editConfig(property: string, type: string, id: string): void;
    /** The nodes whose dialogs are open, the lowest first. */
    getEditStack(): EditorNode[];
  };
  readonly events: {
    emit(name: string, ...values: unknown[]): void;
    on(name: string, listener: (...values: never[]) => void): void;
    off(name: string, listener: (...values: never[]) => void): void;
  };
  readonly history: {
    push(event: HistoryEvent): void;
  };
  readonly i18n: { lang(): string };
  readonly nodes: {
    registerType(type: string, definition: NodeDefinition): void;
    getType(type: string): NodeDefinition | undefined;
    id(): string;
    node(id: string): EditorNode | undefined;
    group(id: string): Scope | undefined;
    workspace(id: string): Scope | undefined;
    subflow(id: string): Subflow | undefined;
    eachConfig(visit: (node: EditorNode & Scope) => void): void;
    filterNodes(filter: { z?: string; type?: string }): EditorNode[];
    junction(id: string): EditorNode | undefined;
    junctions(flow: string): EditorNode[];
    /** The wires that leave a node. */
    getNodeLinks(id: string): Wire[];
    /** Without `reimport`, every node goes onto the open tab. */
    import(nodes: object[], options: { markChanged: boolean; reimport?: boolean }): Imported | undefined;
    addLink(wire: Wire): void;
    eachSubflow(visit: (subflow: EditorNode) => void): void;
    dirty(isDirty?: boolean): boolean;
  };
  notify(content: JQuery, options: 'success' | 'warning' | 'error' | { timeout: number }): { close(): void };
  readonly settings: { readonly httpNodeRoot: string };
  readonly popover: {
    menu(options: {
      options: { label: JQuery; onselect?: () => void }[];
      width: number;
      maxHeight: number;
    }): Menu;
  };
  readonly sidebar: { addTab(tab: SidebarTab): void; removeTab(id: string): void; show(id: string): void };
  readonly user: { hasPermission(permission: string): boolean };
  readonly view: { redraw(updateActive: boolean): void; reveal(id: string, highlight?: boolean): void };
  readonly workspaces: { active(): string };
}

declare global {
  interface JQuery {
    /** Of jQuery UI. */
    dialog(options: object | 'close' | 'destroy'): this;
  }
  const RED: Editor;
  /** These two are written in by the build. The namespace holds the texts of the node being bundled. */
  const NAMESPACE: string;
  /** For a model's node, its id. */
  const NODE_TYPE: ModelId;
  const MODEL_FACTS: Readonly<Record<ModelId, ModelFacts>>;
}
