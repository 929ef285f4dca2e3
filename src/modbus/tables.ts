export const TABLES = ['holding', 'input', 'coil', 'discrete'] as const;
export type Table = (typeof TABLES)[number];

export const holdsBits = (table: Table | undefined): boolean => table === 'coil' || table === 'discrete';

export const MAX_READ_REGISTERS = 125;
export const MAX_WRITE_REGISTERS = 123;
