import { resolve } from 'node:path';
import type { NodeAPI } from 'node-red';

/** A relative path starts where Node-RED's file nodes start it, so that flows which use them find the same files. */
export function resolveFilePath(RED: NodeAPI, path: string): string {
  const { fileWorkingDirectory = '' } = RED.settings as { fileWorkingDirectory?: string };
  return resolve(fileWorkingDirectory, path);
}
