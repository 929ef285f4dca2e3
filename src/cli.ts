#!/usr/bin/env node
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import { modelFor } from './device/known-models';
import { MODEL_IDS } from './index';
import { PARITIES } from './link/parity';
import { messageOf } from './support/errors';
import { label } from './support/label';
import { Properties } from './support/properties';
import { TimeZone } from './support/time-zone';
import { SIMULATOR_COMMANDS } from './simulator/commands';
import { LOOPBACK, serveOnLoopback, serveOnSerialPort } from './simulator/serve';
import { mbapServer, rtuServer } from './simulator/servers';
import { SimulatedLine } from './simulator/simulated-line';

const USAGE = `Usage: substation-simulator [options]

Serves simulated devices to any Modbus master.

  --port <number>        TCP port on ${LOOPBACK}; 0 takes a free one (5020)
  --rtu                  RTU frames on that port, in place of Modbus TCP
  --serial <path>        a serial port, in place of TCP
  --baud <rate>          of the serial port (9600)
  --parity <parity>      none, even or odd (none)
  --stop-bits <1|2>      (1)
  --device <model:unit>  may be repeated (${MODEL_IDS.map((id, index) => `${id}:${index + 1}`).join(' ')})
  --timezone <zone>      in which the devices' clocks are set (the host's)
  --help

While it runs, it takes lines of the form: <command> <unit> [JSON]
The commands are ${Object.keys(SIMULATOR_COMMANDS).join(', ')}.
  fault 1 {"stage":"earthFault1"}
  set 5 {"inputs.di2":true}
  offline 3`;

const OPTIONS = {
  port: { type: 'string' },
  rtu: { type: 'boolean' },
  serial: { type: 'string' },
  baud: { type: 'string' },
  parity: { type: 'string' },
  'stop-bits': { type: 'string' },
  device: { type: 'string', multiple: true },
  timezone: { type: 'string' },
  help: { type: 'boolean', short: 'h' },
} as const;

function addDevice(line: SimulatedLine, entry: string): string {
  const [name, address] = entry.split(':');
  const parts = new Properties({ model: name, unit: address });
  const model = modelFor(parts.choice('model', MODEL_IDS));
  const unit = parts.integer('unit', model.units);
  if (line.at(unit)) throw new Error(`Unit ${unit} is given twice.`);
  line.add(model.id, unit);
  return `  unit ${unit}: ${model.id}`;
}

async function serve(line: SimulatedLine, options: Properties): Promise<string> {
  if (options.has('serial')) {
    const serial = {
      path: options.text('serial', label('a serial port', 'последовательный порт')),
      baudRate: options.integer('baud', { min: 300, max: 921_600 }, 9600),
      parity: options.choice('parity', PARITIES, 'none'),
      stopBits: options.choice('stop-bits', [1, 2] as const, 1),
    };
    await serveOnSerialPort(rtuServer(line), serial, fail);
    return `Modbus RTU on ${serial.path} at ${serial.baudRate} baud`;
  }
  const isRtu = options.boolean('rtu', false);
  const wanted = options.integer('port', { min: 0, max: 65_535 }, 5020);
  const { port } = await serveOnLoopback((isRtu ? rtuServer : mbapServer)(line), wanted).catch(
    (error: unknown) => {
      throw new Error(`Cannot listen on port ${wanted} (${messageOf(error)}). Choose another with --port.`);
    },
  );
  return `${isRtu ? 'RTU over TCP' : 'Modbus TCP'} on ${LOOPBACK}:${port}`;
}

function obey(line: SimulatedLine, text: string): object {
  const [, command, unit, json] = /^(\S+)\s*(\S*)\s*(.*)$/.exec(text) ?? [];
  const words = Properties.ofArguments({ command, unit: unit || undefined });
  const name = words.choice(
    'command',
    Object.keys(SIMULATOR_COMMANDS) as (keyof typeof SIMULATOR_COMMANDS)[],
  );
  const device = line.at(words.integer('unit', { min: 0, max: 255 }));
  if (!device) throw new Error(`There is no device at unit ${unit}.`);
  return SIMULATOR_COMMANDS[name](device, json ? JSON.parse(json) : undefined);
}

function fail(error: unknown): never {
  console.error(`substation-simulator: ${messageOf(error)}`);
  process.exit(1);
}

async function main(): Promise<void> {
  const { values } = parseArgs({ options: OPTIONS });
  if (values.help) {
    console.log(USAGE);
    return;
  }
  const line = new SimulatedLine({ timezone: new TimeZone(values.timezone) });
  const entries = values.device ?? MODEL_IDS.map((id, index) => `${id}:${index + 1}`);
  const devices = entries.map((entry) => addDevice(line, entry));
  console.log([`Serving ${await serve(line, new Properties(values))}`, ...devices].join('\n'));
  createInterface({ input: process.stdin }).on('line', (text) => {
    try {
      if (text.trim() !== '') console.log(JSON.stringify(obey(line, text.trim())));
    } catch (error) {
      console.error(messageOf(error));
    }
  });
}

main().catch(fail);
