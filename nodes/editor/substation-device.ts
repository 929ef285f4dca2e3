import { UNITS } from '../../src/models/table/config';
import { prepareForm } from './common/form';
import { labelWithUnit, USUAL } from './common/definition';
import { prepareSharedRows, saveDeviceForm } from './device/dialog';
import { deviceProperties } from './device/properties';
import { prepareTableForm, tablePoints } from './table/dialog';
import { TABLE_PROPERTIES as table } from './table/properties';

const traits = { units: UNITS, hasByteOrder: false, hasSerialNumber: false, contacts: [] };
const own = deviceProperties(traits);

RED.nodes.registerType('substation-device', {
  ...USUAL,
  color: '#8fb8d6',
  outputs: 3,
  defaults: {
    name: own.name,
    bus: own.bus,
    unit: own.unit,
    table: table.table,
    addressing: table.addressing,
    registers: table.registers,
    byteOrder: table.byteOrder,
    dataType: table.dataType,
    factor: table.factor,
    columns: table.columns,
    types: table.types,
    decisions: table.decisions,
    writeFunction: table.writeFunction,
    maxRegisters: table.maxRegisters,
    maxGap: table.maxGap,
    topic: own.topic,
    interval: own.interval,
    emit: own.emit,
    deadband: own.deadband,
    control: own.control,
    allowWrite: own.allowWrite,
    interlocks: own.interlocks,
    labels: own.labels,
  },
  label: labelWithUnit,
  oneditprepare() {
    prepareForm.call(this);
    prepareSharedRows(this, 'device', { ...traits, hasControls: true }, () => tablePoints(this));
    prepareTableForm(this);
  },
  oneditsave: saveDeviceForm,
});
