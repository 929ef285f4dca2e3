import { readEndpoint, readLineSettings, STOP_BITS, TRANSPORTS } from '../../src/bus/line-settings';
import { PARITIES } from '../../src/link/parity';
import { LANGUAGES } from '../../src/support/label';
import { busLabel, prepareBusForm } from './bus/dialog';
import { saveForm } from './common/form';
import { setting } from './common/setting';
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

RED.nodes.registerType('substation-bus', {
  category: 'config',
  icon: 'substation-bus.svg',
  defaults: {
    name: { value: '' },
    transport: setting(readEndpoint, 'transport', { given: ANY_END, choices: TRANSPORTS }),
    path: setting(readEndpoint, 'path', { ...SERIAL, value: '' }),
    baudRate: setting(readLineSettings, 'baudRate', { choices: BAUD_RATES }),
    parity: setting(readEndpoint, 'parity', { ...SERIAL, choices: PARITIES }),
    stopBits: setting(readEndpoint, 'stopBits', { ...SERIAL, choices: STOP_BITS }),
    host: setting(readEndpoint, 'host', { ...NETWORK, value: '' }),
    port: setting(readEndpoint, 'port', NETWORK),
    timeout: setting(readLineSettings, 'timeout'),
    retries: setting(readLineSettings, 'retries'),
    gap: setting(readLineSettings, 'gap'),
    timezone: setting(readLineSettings, 'timezone'),
    language: setting(readLineSettings, 'language', { choices: LANGUAGES }),
  },
  label: busLabel,
  oneditprepare: prepareBusForm,
  oneditsave: saveForm,
  onpaletteadd: addSidebar,
  onpaletteremove: removeSidebar,
});
