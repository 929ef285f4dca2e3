import { inTurns } from '../support/steps';
import type { Recording } from './recording';
import { archive, fileNameOf } from './archive';
import { toComtrade, type Comtrade, type ComtradeOptions } from './comtrade';
import { svgSteps, type SvgOptions } from './svg';
import { waveformSteps, type Waveform } from './waveform';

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
  const svg = await inTurns(svgSteps(recording, options));
  const payload = await inTurns(waveformSteps(recording, options.values ?? 'primary'));
  return { payload, comtrade, svg, basename, files };
}
