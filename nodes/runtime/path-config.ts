import { Properties } from '../../src/support/properties';

/** Whether a node's relative path starts in the user folder. Throws BAD_CONFIG. */
export function readPathConfig(config: object): { inUserFolder: boolean } {
  return { inUserFolder: new Properties(config).boolean('inUserFolder', false) };
}
