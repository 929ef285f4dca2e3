import { readEndpoint, readLineConfig, STOP_BITS, TRANSPORTS } from '../../src/bus/line-config';
import { PARITIES } from '../../src/link/parity';
import { LANGUAGES } from '../../src/support/label';
import { property, stationProperty } from './common/property';
import { busLabel, prepareBusForm, saveBusForm } from './bus/dialog';
import { helpPaletteSearch } from './common/palette-search';
// The styles of all our dialogs come with this node, which every flow has.
import './bus/scan.css';
import './common/form.css';
import './common/values.css';
import { addSidebar, removeSidebar } from './sidebar/sidebar';

/** Every rate that one of the five manuals lists. */
const BAUD_RATES = [1200, 2400, 4800, 9600, 14400, 19200, 28800, 38400, 57600, 76800, 115200, 153600, 230400];

const ANY_END = { path: 'any', host: 'any' };
const SERIAL = { given: ANY_END, dependsOn: ['transport'] };
const NETWORK = { given: { ...ANY_END, transport: 'tcp' }, dependsOn: ['transport'] };
const MODEM = { ...NETWORK, dependsOn: ['transport', 'listen'] };

RED.nodes.registerType('substation-bus', {
  category: 'config',
  icon: 'substation-bus.svg',
  defaults: {
    name: { value: '' },
    transport: property(readEndpoint, 'transport', { given: ANY_END, choices: TRANSPORTS }),
    path: property(readEndpoint, 'path', { ...SERIAL, value: '' }),
    baudRate: property(readLineConfig, 'baudRate', { choices: BAUD_RATES }),
    parity: property(readEndpoint, 'parity', { ...SERIAL, choices: PARITIES }),
    stopBits: property(readEndpoint, 'stopBits', { ...SERIAL, choices: STOP_BITS }),
    listen: property(readEndpoint, 'listen', { ...NETWORK, value: false }),
    host: property(readEndpoint, 'host', { ...MODEM, value: '' }),
    port: property(readEndpoint, 'port', NETWORK),
    modemId: property(readEndpoint, 'modemId', MODEM),
    station: stationProperty(false),
    timeout: property(readLineConfig, 'timeout'),
    retries: property(readLineConfig, 'retries'),
    gap: property(readLineConfig, 'gap'),
    timezone: property(readLineConfig, 'timezone'),
    language: property(readLineConfig, 'language', { choices: LANGUAGES }),
    errorLanguage: property(readLineConfig, 'errorLanguage', { choices: LANGUAGES }),
  },
  label: busLabel,
  oneditprepare: prepareBusForm,
  oneditsave: saveBusForm,
  onpaletteadd() {
    addSidebar();
    helpPaletteSearch();
  },
  onpaletteremove: removeSidebar,
});
