import type { NodeAPI } from 'node-red';
import type { TableConfig } from '../src/models/table/config';
import { remarksOn, tableModel } from '../src/models/table/model';
import { defineDeviceNode } from './runtime/device-node';

export = (RED: NodeAPI): void =>
  defineDeviceNode(RED, 'substation-device', (host) => {
    // Here, `type` is Node-RED's own.
    const model = tableModel({ ...host.config, type: undefined } as TableConfig);
    for (const remark of remarksOn(model.table)) host.warn(remark);
    return model;
  });
