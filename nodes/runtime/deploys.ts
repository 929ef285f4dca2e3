import type { NodeAPI } from 'node-red';

type Stage = 'flows:stopping' | 'flows:stopped' | 'flows:started';
type Listener = (event: { diff?: { removed?: string[] } }) => void;

const LISTENERS = new Map<string, Listener>();

/** One listener for each node type and stage, however often the type is registered. */
export function onDeploy(RED: NodeAPI, type: string, stage: Stage, listener: Listener): void {
  const key = `${type} ${stage}`;
  const earlier = LISTENERS.get(key);
  if (earlier) RED.events.off(stage, earlier);
  LISTENERS.set(key, listener);
  RED.events.on(stage, listener);
}

/**
 * Node-RED drops a message for a node that a deploy is replacing. The function returned waits until no deploy
 * is under way, or the signal aborts. Call this once, when the type is registered.
 */
export function deployGate(RED: NodeAPI, type: string): (signal: AbortSignal) => Promise<void> {
  const waiting = new Set<() => void>();
  let isDeploying = false;
  onDeploy(RED, type, 'flows:stopping', () => (isDeploying = true));
  onDeploy(RED, type, 'flows:started', () => {
    isDeploying = false;
    for (const pass of waiting) pass();
  });
  return async (signal) => {
    if (!isDeploying || signal.aborted) return;
    await new Promise<void>((resolve) => {
      const pass = (): void => {
        waiting.delete(pass);
        signal.removeEventListener('abort', pass);
        resolve();
      };
      waiting.add(pass);
      signal.addEventListener('abort', pass);
    });
  };
}
