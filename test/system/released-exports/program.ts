// A program written against release 0.1.0. It uses every export, and must go on compiling and running unchanged.
/* eslint-disable @typescript-eslint/no-deprecated -- released names stay */
import assert from 'node:assert/strict';
import { join } from 'node:path';
import * as core from 'node-red-contrib-substation';

const clock: core.Clock = {
  now: () => performance.now(),
  epoch: () => Date.now(),
  after(milliseconds, callback): core.Timer {
    const handle = setTimeout(callback, milliseconds);
    return { cancel: () => clearTimeout(handle) };
  },
};

function basics(): void {
  const ids: readonly core.ModelId[] = core.MODEL_IDS;
  const titles: Record<core.ModelId, string> = {
    rs80: '',
    rs83c: '',
    alfalog: '',
    recorder4ch: '',
    k3201: '',
  };
  assert.deepEqual(ids, Object.keys(titles));
  const codes: readonly core.ErrorCode[] = core.ERROR_CODES;
  const brief: core.Label = new core.SubstationError('TIMEOUT', 'No reply.').brief;
  const language: core.Language = 'ru';
  assert.deepEqual([codes.includes('OUTCOME_UNKNOWN'), brief[language]], [true, 'нет ответа']);
  assert.ok(core.DeviceException.prototype instanceof core.SubstationError);
  assert.equal(new core.TimeZone('UTC').format(0), '1970-01-01T00:00:00.000+00:00');
}

async function ownLink(): Promise<void> {
  const line = new core.SimulatedLine({ clock, timezone: new core.TimeZone('UTC') });
  const simulated: core.SimulatedDevice = line.add('alfalog', 3);
  const byteOrder: core.ByteOrder = 'CDAB';
  simulated.configure({ byteOrder });
  simulated.set({ 'channels.ch1.value': 61.5 });
  const peer: core.Peer = core.rtuServer(line);
  const memory = new core.MemoryLink('memory', peer);
  const link: core.Link = {
    name: 'own',
    isNetwork: false,
    connect: (events: core.ConnectionEvents): Promise<core.Connection> => memory.connect(events),
  };
  const bus = new core.Bus(link, core.readBusSettings({ path: 'own', baudRate: '115200' }), clock);
  const config: core.DeviceConfig = { unit: '3', byteOrder };
  const state: core.StateOf<'alfalog'> = await core.openDevice(bus, 'alfalog', config).readState();
  const value: number | null = state.channels.ch1.value;
  assert.deepEqual([value, bus.settings.baudRate, bus.settings.timezone.name !== ''], [61.5, 115200, true]);
  await bus.close();

  const served = await core.serveOnLoopback(core.mbapServer(line), 0);
  const transport: core.Transport = 'tcp';
  const remote: core.BusConfig = { transport, host: '127.0.0.1', port: served.port };
  const tcp = core.createBus(remote);
  const lines: core.TraceLine[] = [];
  const stopTrace = core.traceBus(tcp, (traced) => lines.push(traced));
  const options: core.ScanOptions = {
    from: 3,
    to: 3,
    onProgress: ({ done }: core.ScanProgress) => done.toFixed(),
  };
  const found: core.FoundUnit[] = await core.scanBus(tcp, options);
  const model: core.ModelId | 'unknown' | undefined = found[0]?.model;
  const report: core.BusReport = core.reportOn(tcp);
  const units: core.UnitReport[] = report.units;
  assert.deepEqual([model, lines[0]?.direction, Array.isArray(units)], ['alfalog', 'sent', true]);
  stopTrace();
  await tcp.close();
  await served.close();
  await assert.rejects(
    core.serveOnSerialPort(peer, { path: 'absent', baudRate: 9600, parity: 'none', stopBits: 1 }, () => {}),
  );
}

async function polls(device: core.Device): Promise<void> {
  const config: core.PollConfig = { interval: 0, emit: 'change', deadband: 1 };
  const poller = new core.Poller(device, config);
  const rule: core.RuleConfig = { point: 'primary.ia', when: 'above', limit: 1, severity: 'alarm' };
  const alarmConfig: core.AlarmConfig = { rules: [rule], capacity: 10 };
  const manager = new core.AlarmManager(alarmConfig, { clock });
  const transitions: core.AlarmTransition[] = [];
  manager.transitions.listen(({ transition }) => transitions.push(transition));
  poller.events.listen((payload: core.DeviceEvent) => manager.take({ topic: 'feeder', payload }));
  poller.reports.listen((report: core.PollReport<core.Device['model']['state']>) =>
    assert.ok('state' in report),
  );
  const state: core.State = await poller.read();
  const quality: core.Quality = state.quality;
  manager.take({ topic: 'feeder', payload: state });
  const alarms: core.Alarm[] = manager.alarms;
  const counts: core.AlarmCounts = manager.counts;
  const severity: core.Severity | undefined = alarms[0]?.severity;
  assert.deepEqual([quality, severity, counts.horn, manager.settings.capacity], ['good', 'alarm', true, 10]);
  manager.operator.acknowledge('all');
  assert.equal(transitions.at(-1)?.transition, 'acknowledged');
  new core.AlarmManager().restore(manager.save().slice(0, 0));
  manager.close();

  const commandConfig: core.CommandConfig = { control: 'select', allowWrite: true };
  const commander = new core.Commander(device, commandConfig);
  core.linkToPolls(commander, poller);
  const audit: core.AuditEvent[] = [];
  commander.audit.listen((event) => audit.push(event));
  const { accepted } = await commander.control(await commander.select({ target: 'kl3', value: true }));
  await commander.act('acknowledge');
  await commander.cancel();
  await commander.call('readRegisters', { address: 0 });
  await assert.rejects(commander.refuseDryRun('control'), { code: 'BAD_INPUT' });
  const result: core.SettingsResult = await commander.writeSettings(
    { 'overcurrent1.delay': 0.4 },
    { dryRun: true },
  );
  const changes: core.Change[] = result.changes;
  const sync: core.ClockSync = await commander.syncClock();
  assert.deepEqual(
    [accepted, changes[0]?.to, typeof sync.driftAfter, audit[0]?.value, commander.settings.control],
    [true, 0.4, 'number', 'accepted', 'select'],
  );

  const backup: core.Backup = await core.readSettings(device);
  const identity: core.Identity = await device.identify();
  const ids: core.ModelId[] = [backup.backup.model, identity.model, device.model.id];
  const described: core.SettingInfo[] = core.describeSettings(device.model, 'en-US');
  assert.deepEqual([ids, described[0]?.path], [['rs80', 'rs80', 'rs80'], 'ratios']);
}

async function records(device: core.Device, folder: string): Promise<void> {
  const all: core.JournalRecord[] = await core.readJournal(device, 'faults', { language: 'ru' });
  const record = all[0] as core.RecordOf<'rs80', 'faults'>;
  const current: number | null = record.primary.ia;
  assert.deepEqual([current, core.rowOf('rs80', 'faults', record).ia], [740, 740]);

  const store: core.Store<core.Position> = new core.FileStore(join(folder, 'p.json'), core.POSITION_FORMAT);
  const delivered: string[] = [];
  const parts: core.FollowParts<core.JournalRecord> = { store, deliver: ({ id }) => void delivered.push(id) };
  const config: core.JournalConfig = { journal: 'faults', interval: 0, start: 'all' };
  const follower = new core.JournalFollower(device, config, parts);
  follower.notices.listen((notice: core.Notice) => assert.fail(notice.type));
  follower.reports.listen((report: core.FollowReport) => assert.ok('count' in report));
  await follower.check();
  assert.deepEqual([delivered, (await follower.readAll()).length], [[record.id], 1]);
  await follower.close();
  assert.equal((await store.load()).data?.list, 'rs80/1/faults');

  const listed: core.ListedOscillogram[] = await core.listOscillograms(device);
  const options: core.DownloadOptions = { onProgress: ({ total }: core.Progress) => assert.ok(total > 0) };
  const recording: core.Recording = await core.downloadOscillogram(device, 1, options);
  const waveform: core.Waveform = core.waveformOf(recording, 'primary');
  const summary: core.Summary = waveform.summary;
  const comtradeOptions: core.ComtradeOptions = { values: 'secondary', format: 'binary' };
  const comtrade: core.Comtrade = await core.toComtrade(recording, comtradeOptions);
  const svgOptions: core.SvgOptions = { language: 'ru' };
  assert.deepEqual(
    [
      listed[0]?.id,
      summary.phases,
      comtrade.dat.length > 0,
      core.toSvg(recording, svgOptions).includes('<svg'),
    ],
    [recording.header.id, ['A', 'B'], true, true],
  );

  const followConfig: core.FollowConfig = { interval: 0, start: 'new' };
  const scope = new core.OscillogramFollower(device, followConfig, {
    store: new core.MemoryStore<core.Position>(),
    deliver: () => assert.fail('nothing is new'),
  });
  await scope.check();
  assert.equal((await scope.listSlots()).length, 1);
  scope.cancel();
  await scope.close();
}

async function main(): Promise<void> {
  basics();
  await ownLink();
  const bus = new core.SimulatedBus(core.readBusSettings({ transport: 'simulator' }), clock);
  bus.provide('k3201', 5);
  const device: core.Device = core.openDevice(bus, 'rs80');
  await polls(device);
  bus.simulator.at(1)?.fault();
  await new Promise((resolve) => setTimeout(resolve, 800));
  await records(device, process.argv[2] ?? '.');
  await device.close();
  await bus.close();
  console.log('done');
}

void main();
