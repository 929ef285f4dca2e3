// Dashboard's gauge shows null as its minimum, its chart refuses null, and its text widget renders HTML. So a
// hook adapts a point's payload when it reaches one of these widgets. Other nodes get it unchanged.
import type { NodeAPI } from 'node-red';
import { valueAt } from '../../src/support/tree';

const HOOK = 'onReceive.substation-points';

type Adapt = (value: unknown) => unknown;

const asText = (text: string): string => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

const ADAPTERS = new Map<string, Adapt>([
  // With any text other than '', the gauge's needle never moves again.
  ['ui-gauge', (value) => value ?? ''],
  // '-' leaves a gap in the chart's line.
  ['ui-chart', (value) => (typeof value === 'boolean' ? Number(value) : (value ?? '-'))],
  ['ui-text', (value) => (typeof value === 'string' ? asText(value) : (value ?? '—'))],
]);

interface Arrival {
  readonly msg?: { payload?: unknown; point?: unknown };
  readonly destination: { readonly node: { readonly type: string } };
}

/** The part of `RED.hooks` that we use, with the message typed as this hook reads it. */
interface Hooks {
  add(name: string, hook: (arrival: Arrival) => void): void;
  remove(name: string): void;
}

function adapt({ msg, destination }: Arrival): void {
  const adapter = ADAPTERS.get(destination.node.type);
  if (!adapter || !msg || valueAt(msg.point, ['quality']) === undefined) return;
  // If the flow has replaced the payload, leave it unchanged.
  if (msg.payload === valueAt(msg.point, ['value'])) msg.payload = adapter(msg.payload);
}

let users = 0;

/** Returns the function that removes the hook. */
export function adaptPointsToWidgets(RED: NodeAPI): () => void {
  // Node-RED's test helper provides no hooks.
  const { hooks } = RED as unknown as { hooks?: Hooks };
  if (users++ === 0) hooks?.add(HOOK, adapt);
  return () => {
    if (--users === 0) hooks?.remove(HOOK);
  };
}
