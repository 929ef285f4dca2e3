import type { Node, NodeAPI } from 'node-red';
import type { Bus } from '../../src/bus/bus';
import { SubstationError } from '../../src/support/errors';
import { en, label, type Language } from '../../src/support/label';
import { badProperty } from '../../src/support/properties';
import { variableIn } from './variable-name';

export const BUS_TYPE = 'substation-bus';

export interface BusNode extends Node {
  /** The bus, or why there is none. */
  line: Bus | SubstationError;
  /** Known also where the rest of its configuration is bad. */
  errorLanguage: Language;
  /** Aborts when the node stops. */
  stopped: AbortSignal;
}

/** Undefined unless a running bus has that id. */
export function busNodeOf(RED: NodeAPI, id: unknown): BusNode | undefined {
  const node = typeof id === 'string' ? (RED.nodes.getNode(id) as Node | null) : null;
  return node?.type === BUS_TYPE ? (node as BusNode) : undefined;
}

/** The bus of a deployed config node. Throws BAD_CONFIG. */
export function busOf(RED: NodeAPI, id: unknown): Bus {
  const node = busNodeOf(RED, id);
  if (!node && variableIn(id)) {
    throw badProperty(
      'bus',
      en`"bus" is ${String(id)}, an unset environment variable. Set it to a bus.`
        .ru`В "bus" указана незаданная переменная окружения ${String(id)}. Укажите шину.`,
    );
  }
  if (!node) {
    throw badProperty(
      'bus',
      label(
        '"bus" is missing or disabled. Open the node and choose a bus.',
        'Шина "bus" не задана или отключена. Откройте узел и выберите шину.',
      ),
    );
  }
  const { line, name } = node;
  if (!(line instanceof SubstationError)) return line;
  const message = en`On its bus${name ? ` "${name}"` : ''}, ${line.text}`
    .ru`Ошибка в его шине${name ? ` "${name}"` : ''}: ${line.text}`;
  throw new SubstationError(line.code, message, { brief: line.brief, cause: line.cause });
}

/** How the alarm of a lost line tells this bus from others. */
export function lineOf(
  RED: NodeAPI,
  id: unknown,
  { isSimulated, linkName, config }: Bus,
): { id: string; name: string } {
  const unnamed = isSimulated ? label('Simulator', 'Имитатор')[config.language] : linkName;
  return { id: String(id), name: busNodeOf(RED, id)?.name || unnamed };
}
