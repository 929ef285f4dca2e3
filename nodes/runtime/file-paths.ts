import { resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import { readPathConfig } from './path-config';

/**
 * Without `inUserFolder`, a relative path starts where Node-RED's file nodes start it. Docker does not keep that
 * folder, but released flows have their files there. Throws BAD_CONFIG.
 */
export function resolveFilePath(RED: NodeAPI, config: object, path: string): string {
  const { fileWorkingDirectory = '', userDir = '' } = RED.settings as {
    fileWorkingDirectory?: string;
    userDir?: string;
  };
  return resolve(readPathConfig(config).inUserFolder ? userDir : fileWorkingDirectory, path);
}

/** Node-RED's own file nodes cannot name the user folder in any other way. */
export function publishUserFolder(RED: NodeAPI): void {
  process.env.SUBSTATION_USER_DIR = resolve(RED.settings.userDir ?? '');
}
