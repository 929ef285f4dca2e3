// What the sidebar reads from a deployed device when a user asks for it.
import { describeSettings } from '../../src/commands/settings/describe';
import { readSettings } from '../../src/commands/settings/read';
import { Device } from '../../src/devices/device';
import type { Row } from '../../src/devices/rs-family/journal';
import { SOURCES } from '../../src/devices/rs80/oscillograph';
import type { Progress } from '../../src/records/download';
import { readJournal, rowOf } from '../../src/records/journal';
import {
  downloadOscillogram,
  listOscillograms,
  type ListedOscillogram,
} from '../../src/records/oscillograms';
import type { RecordingHeader } from '../../src/records/recording';
import { JOURNAL_NAMES } from '../../src/records/settings';
import { SubstationError } from '../../src/support/errors';
import { label, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { usingDevice, whileHeld } from './loan';
import { oscillogramView } from './oscillogram-view';
import { findUnit } from './overview';
import type { Call } from './route';
import type { OscillogramView, SettingsView } from './views';

export function settingsOf(call: Call): Promise<SettingsView> {
  return reading(call, async (device) => ({
    backup: await readSettings(device),
    descriptions: describeSettings(device.model, call.language),
  }));
}

export function journalOf(call: Call): Promise<Row[]> {
  const name = Properties.ofArguments(call.input).choice('journal', JOURNAL_NAMES);
  return reading(call, async (device) => {
    const records = await readJournal(device, name, { signal: device.closed, language: call.language });
    return records.map((record) => rowOf(device.model.id, name, record));
  });
}

export function oscillogramsOf(call: Call): Promise<ListedOscillogram[]> {
  return reading(call, async (device) => {
    const listed = await listOscillograms(device, { signal: device.closed });
    return listed.map((header) => relabelled(header, call.language));
  });
}

/** By its id, since a new recording shifts the slots. */
export function oscillogramOf(call: Call<Progress>): Promise<OscillogramView> {
  const id = Properties.ofArguments(call.input).text('id', 'the id of a listed oscillogram');
  return reading(call, async (device) => {
    const options = { signal: device.closed, onProgress: call.progress };
    const slot = (await listOscillograms(device, options)).find((listed) => listed.id === id)?.slot;
    const recording = slot === undefined ? undefined : await downloadOscillogram(device, slot, options);
    if (recording?.header.id === id)
      return relabelled(await oscillogramView(recording, call.language), call.language);
    const brief = label('the list is out of date', 'список устарел');
    throw new SubstationError('BAD_REPLY', 'The relay has recorded since. Read the list again.', { brief });
  });
}

function relabelled<T extends RecordingHeader>(header: T, language: Language): T {
  return { ...header, label: SOURCES.get(header.sourceCode)?.label[language] ?? header.label };
}

/** Works on a device object of its own, so that cancelling ends none of the node's requests. */
function reading<T>({ input, signal }: Call, work: (device: Device) => Promise<T>): Promise<T> {
  const { device: deployed, stopped } = findUnit(input);
  const { bus, model, unit, byteOrders } = deployed;
  const byteOrder = byteOrders.length === 1 ? byteOrders[0] : 'auto';
  return whileHeld({ bus, stopped }, signal, (ended) =>
    usingDevice(new Device(bus, model, { unit, byteOrder }), ended, work),
  );
}
