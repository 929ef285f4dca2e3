// What a model declares of its oscillograph.
import type { ModbusRequest } from '../modbus/request';
import type { Field } from '../registers/field';
import type { RegisterImage } from '../registers/image';
import type { Language } from '../support/label';
import type { Steps } from '../support/steps';
import type { Recording, RecordingHeader, FeederNames } from '../waveform/recording';
import type { ListLayout } from './journal';

export type Traces = Omit<Recording, 'header' | 'site'>;

export interface Oscillograph {
  /** The headers of the recordings, as a list of records. */
  readonly slots: ListLayout;
  readonly site: Readonly<Record<keyof FeederNames, Field<string>>>;
  /** In bytes. */
  readonly sampleLength: number;
  readonly samplesPerFrame: number;
  samplesRequest(slot: number, first: number, count: number): ModbusRequest;
  /** Undefined if the reply is filled with something else. */
  samplesIn(reply: Buffer): Buffer | undefined;
  /** @param slot the content of a slot's record */
  headerOf(slot: RegisterImage, language: Language): Omit<RecordingHeader, 'id'>;
  tracesOf(slot: RegisterImage, samples: Buffer): Steps<Traces>;
}
