const VARIABLE = /^\$(?:\{(\S+)\}|\((\S+)\))$/;

/** The name in `${NAME}`, which Node-RED replaces when it starts the node. */
export function variableIn(value: unknown): string | undefined {
  const match = typeof value === 'string' ? VARIABLE.exec(value) : null;
  return match?.[1] ?? match?.[2];
}
