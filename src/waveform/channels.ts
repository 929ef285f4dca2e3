// Imports nothing, because the editor runs it in the browser.

/** Hertz. */
export const LINE_FREQUENCY = 50;

/** In the order of a COMTRADE file. Phases A, B and C are yellow, green and red, as on the busbars. */
export const CHANNELS = {
  ia: { name: 'Ia', phase: 'A', unit: 'A', colour: '#d9a400' },
  ib: { name: 'Ib', phase: 'B', unit: 'A', colour: '#1a9641' },
  ic: { name: 'Ic', phase: 'C', unit: 'A', colour: '#d7191c' },
  i0: { name: '3I0', phase: 'N', unit: 'A', colour: '#2166ac' },
  u0: { name: '3U0', phase: 'N', unit: 'V', colour: '#7b3294' },
} as const;

export type Channel = keyof typeof CHANNELS;
export const CHANNEL_KEYS = Object.keys(CHANNELS) as readonly Channel[];
export const PHASE_KEYS = ['ia', 'ib', 'ic'] as const;

/** Which side of the instrument transformers. */
export const SIDES = ['primary', 'secondary'] as const;
export type Side = (typeof SIDES)[number];

export const COMTRADE_FORMATS = ['ascii', 'binary'] as const;
export type ComtradeFormat = (typeof COMTRADE_FORMATS)[number];
