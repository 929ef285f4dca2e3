// One fault out of the archive. The relay is not asked.
import { findModel } from '../../device/known-models';
import { decodeRecording } from '../../records/transfers';
import { faultReportSteps } from '../../reports/fault-report';
import { incidentOf } from '../../reports/incidents';
import type { Fault } from '../../reports/read-fault';
import { label, type Language } from '../../support/label';
import { inTurns } from '../../support/steps';
import { TimeZone } from '../../support/time-zone';
import { fileNameOf } from '../../waveform/archive';
import { toComtrade, type Comtrade } from '../../waveform/comtrade';
import { svgSteps } from '../../waveform/svg';
import type { FaultRow } from '../types';
import type { FaultFile } from './fault-file';
import { incidentsOf, recordIn } from './records';
import type { FaultStore } from './store';

/** The reply to `fault`. The last three are null without a waveform. */
export interface FaultReply extends FaultRow {
  /** All records of its fault, oldest first. */
  records: Record<string, unknown>[];
  html: string;
  filename: string;
  svg: string | null;
  comtrade: Comtrade | null;
  /** For the COMTRADE files, without an extension. */
  basename: string | null;
}

export interface KeptFault {
  readonly fault: Fault;
  readonly row: Omit<FaultRow, 'hasWaveform'> & Pick<FaultReply, 'records'>;
}

const MISSING = {
  never: label('The history holds no waveform of this fault.', 'В архиве нет осциллограммы этой аварии.'),
  dropped: label(
    'The history no longer holds the waveform of this fault.',
    'Осциллограммы этой аварии в архиве больше нет.',
  ),
};

/** @param language of the recording's label; without it, the recording is left out */
export async function findFault(
  file: FaultFile,
  which: Parameters<FaultStore['find']>[0],
  language: Language | undefined,
): Promise<KeptFault | undefined> {
  await file.flush();
  const found = await file.database.call('find', which);
  const incident = found && incidentOf(incidentsOf(found.near), found.record.id);
  const byId = new Map(found?.near.map((kept) => [kept.id, kept]));
  const kept = byId.get(incident?.main.id ?? '');
  const model = findModel(kept?.model);
  if (!found || !incident || !kept || !model) return undefined;

  const { id, device, recording } = kept;
  const raw = language && recording !== null && (await file.database.call('recording', device, recording));
  const waveform =
    raw && model.oscillograph
      ? await inTurns(decodeRecording(raw, model.oscillograph, zoneOf(raw.timezone), language))
      : { missing: recording === null ? MISSING.never : MISSING.dropped };
  const { main, steps } = incident;
  const records = steps.map((step) => ({ ...recordIn(byId.get(step.id) ?? kept) }));
  return {
    fault: { ...found.facts, model: model.title, main, steps, waveform },
    row: { id, device, time: main.time, record: { ...recordIn(kept) }, records },
  };
}

export async function replyOf({ fault, row }: KeptFault, language: Language): Promise<FaultReply> {
  const { html, filename, hasWaveform } = await inTurns(faultReportSteps(fault, language));
  const recording = 'missing' in fault.waveform ? null : fault.waveform;
  return {
    ...{ ...row, hasWaveform, html, filename },
    svg: recording && (await inTurns(svgSteps(recording, { language }))),
    comtrade: recording && (await toComtrade(recording)),
    basename: recording && fileNameOf(recording),
  };
}

/** A host without ICU has no name for its zone. */
const zoneOf = (name: string): TimeZone => new TimeZone(name === 'local' ? undefined : name);
