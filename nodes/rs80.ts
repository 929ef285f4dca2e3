import type { NodeAPI } from 'node-red';
import { defineDeviceNode } from './runtime/device-node';

export = (RED: NodeAPI): void => defineDeviceNode(RED, 'rs80');
