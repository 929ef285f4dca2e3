// Imports nothing, because the editor validates with it too.
export const COMTRADE_FORMATS = ['ascii', 'binary'] as const;
export type ComtradeFormat = (typeof COMTRADE_FORMATS)[number];
