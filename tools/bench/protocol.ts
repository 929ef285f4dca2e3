// What the benchmark and its meter inside Node-RED say to each other.

export type Order =
  | { do: 'reset' | 'read' | 'collectGarbage' | 'watchStalls' }
  /** From now on, the age of each state that reaches this node is noted. */
  | { do: 'watchLag'; id: string }
  /** The sinks pass nothing on until the next `send`, so that loops stand still. */
  | { do: 'rest' }
  /** The node receives the message as an input. */
  | { do: 'send'; id: string; msg: Record<string, unknown> };

/** What happened since the last reset. */
export interface Metrics {
  /** On the machine's clock. */
  at: number;
  seconds: number;
  cpuSeconds: number;
  peakRss: number;
  heap: number;
  /** The longest that the event loop stood still since `watchStalls`, in ms. */
  longestStall: number;
  /** Of the states that reached the node of `watchLag`. The median is in ms. */
  lags: { count: number; median: number };
  /** Messages by the name of the sink that got them. */
  counts: Record<string, number>;
  /** When the last of those came, in ms since the reset. */
  countedAt: number;
  /** Of the states, how many came within a tenth of a second of one second after their device's last. */
  onTime: number;
  /** The longest time between two states of one device, in ms. */
  longestGap: number;
  /** By topic: when an event that is an alarm first reached a sink, on the machine's clock. */
  alarms: Record<string, number>;
}

/** Milliseconds on a clock that all processes of this machine share. */
export function machineTime(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}
