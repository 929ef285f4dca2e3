// What the benchmark and its meter inside Node-RED say to each other.

export type Order =
  | { do: 'reset' | 'read' | 'collectGarbage' | 'watchStalls' }
  /** The node receives the message as an input. */
  | { do: 'send'; id: string; msg: Record<string, unknown> };

/** What happened since the last reset. */
export interface Reading {
  /** On the machine's clock. */
  at: number;
  seconds: number;
  cpuSeconds: number;
  peakRss: number;
  heap: number;
  /** The longest that the event loop stood still since `watchStalls`, in ms. */
  longestStall: number;
  /** Messages by the name of the sink that got them. */
  counts: Record<string, number>;
  /** Of the states, how many came within a tenth of a second of one second after their device's last. */
  onTime: number;
}
