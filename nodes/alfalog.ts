import { join } from 'node:path';
import type { NodeAPI } from 'node-red';
import { keepRescalesIn, RESCALES_FORMAT } from '../src/commands/settings/rescales';
import { FileStore } from '../src/storage/file-store';
import { defineDeviceNode } from './runtime/device-node';

export = (RED: NodeAPI): void => {
  const { userDir } = RED.settings;
  // One file for all nodes, since any of them may finish the write that another began.
  if (userDir) keepRescalesIn(new FileStore(join(userDir, 'substation', 'rescales.json'), RESCALES_FORMAT));
  defineDeviceNode(RED, 'alfalog');
};
