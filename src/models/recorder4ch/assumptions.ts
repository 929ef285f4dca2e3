import { recognition, valuesOf, type Assumption, type Assumptions } from '../../device/assumption';
import { label } from '../../support/label';
import { port } from './layout';
import { network } from './network';
import { state } from './state';

const byteOrder: Assumption = {
  id: 'recorder4ch.byteOrder',
  claim: label(
    'Under just one byte order, the settings and the cold junction have plausible values.',
    'Настройки и температура холодного спая правдоподобны только при одном порядке байтов.',
  ),
  judge: ({ image, steps, failures }) =>
    steps.includes('state') && !failures.state
      ? { holds: image.byteOrders.length === 1, seen: image.byteOrders.join(', ') }
      : undefined,
};

const networkText: Assumption = {
  id: 'recorder4ch.networkText',
  claim: label(
    'An IP address has three digits in every part, and the port is four ASCII digits.',
    'В каждой части IP-адреса три цифры, а порт записан четырьмя цифрами ASCII.',
  ),
  needs: label('an IP address that was set at the device', 'IP-адрес, заданный на приборе'),
  judge({ image }) {
    const address = network.ipAddress.decode(image);
    if (!address) return undefined;
    const holds = /^\d{3}(\.\d{3}){3}$/.test(address) && network.port.decode(image) !== null;
    return { holds, seen: valuesOf({ ipAddress: network.ipAddress, port: network.port }, image) };
  },
};

export const assumptions: Assumptions = {
  list: [
    recognition(
      'recorder4ch.recognition',
      label(
        'It is known by a valid date and valid port settings.',
        'Прибор опознаётся по дате и настройкам порта.',
      ),
      { clock: state.clock, ...port },
    ),
    byteOrder,
    networkText,
  ],
};
