// Light on imports, because the editor validates with it too.
import { readFollowSettings, type FollowSettings } from '../records/settings';
import { Properties } from '../support/properties';
import { SIDES, type Side } from './channels';

export const COMTRADE_FORMATS = ['ascii', 'binary'] as const;
export type ComtradeFormat = (typeof COMTRADE_FORMATS)[number];

export interface OscillogramSettings extends FollowSettings {
  readonly values: Side;
  readonly directory: string | undefined;
  readonly format: ComtradeFormat;
}

/** Throws BAD_CONFIG. */
export function readOscillogramSettings(config: object): OscillogramSettings {
  const properties = new Properties(config);
  return {
    ...readFollowSettings(config),
    values: properties.choice('values', SIDES, 'primary'),
    directory: properties.optionalText('directory', 'a folder, or leave it blank'),
    format: properties.choice('format', COMTRADE_FORMATS, 'ascii'),
  };
}
