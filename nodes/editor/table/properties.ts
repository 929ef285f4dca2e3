import { TABLES } from '../../../src/modbus/tables';
import { readTableOptions, readTableText } from '../../../src/models/table/config';
import { ADDRESSINGS, FACTORS, TYPES, WRITE_FUNCTIONS } from '../../../src/models/table/terms';
import { BYTE_ORDERS } from '../../../src/registers/byte-order';
import type { PropertyDefinition } from '../common/red';
import { property } from '../common/property';

const given = { addressing: 'wire' };

/** What `substation-device` has beyond the other device nodes. */
export const TABLE_PROPERTIES = {
  table: property((config) => ({ table: readTableText(config) }), 'table', { value: '' }),
  addressing: property(readTableOptions, 'addressing', { value: '', choices: ['', ...ADDRESSINGS] }),
  registers: property(readTableOptions, 'registers', { given, choices: TABLES }),
  byteOrder: property(readTableOptions, 'byteOrder', { given, choices: BYTE_ORDERS }),
  dataType: property(readTableOptions, 'dataType', { given, value: 'uint16', choices: TYPES }),
  factor: property(readTableOptions, 'factor', { given, choices: FACTORS }),
  columns: property(readTableOptions, 'columns', { given, value: '' }),
  types: property(readTableOptions, 'types', { given, value: '' }),
  decisions: property(readTableOptions, 'decisions', { given, value: '' }),
  writeFunction: property(readTableOptions, 'writeFunction', { given, choices: WRITE_FUNCTIONS }),
  maxRegisters: property(readTableOptions, 'maxRegisters', { given }),
  maxGap: property(readTableOptions, 'maxGap', { given }),
} satisfies Record<string, PropertyDefinition>;
