/** Stands in for Node's, with which the core quotes a bad value. */
export function inspect(value: unknown): string {
  return JSON.stringify([value]).slice(1, -1);
}
