import { setImmediate as yieldToOthers } from 'node:timers/promises';
import type { Recording } from '../records/recording';
import { archive, fileNameOf } from './archive';
import { toComtrade, type Comtrade, type ComtradeOptions } from './comtrade';
import { toSvg, type SvgOptions } from './svg';
import { waveformOf, type Waveform } from './waveform';

export interface PresentOptions extends ComtradeOptions, SvgOptions {
  /** Default: no files are written. */
  directory?: string;
}

export interface Presentation {
  payload: Waveform;
  comtrade: Comtrade;
  svg: string;
  /** For the files, without an extension. */
  basename: string;
  files: string[];
}

/** A recording in every form, with turns for others between the steps. Throws STORAGE. */
export async function present(recording: Recording, options: PresentOptions = {}): Promise<Presentation> {
  const comtrade = await toComtrade(recording, options);
  const basename = fileNameOf(recording);
  const files = options.directory === undefined ? [] : await archive(options.directory, basename, comtrade);
  await yieldToOthers();
  const svg = toSvg(recording, options);
  await yieldToOthers();
  return { payload: waveformOf(recording, options.values ?? 'primary'), comtrade, svg, basename, files };
}
