import { recognition, type Assumption, type Assumptions } from '../../device/assumption';
import { en, label } from '../../support/label';
import { network } from './network';

const byteOrder: Assumption = {
  id: 'recorder4ch.byteOrder',
  title: label('Byte order', 'Порядок байтов'),
  steps: ['identity', 'state'],
  claim: label(
    'Under just one byte order, the settings and the cold junction have plausible values.',
    'Настройки и температура холодного спая правдоподобны только при одном порядке байтов.',
  ),
  judge({ image: { byteOrders }, steps, failures }) {
    if (!steps.includes('state') || failures.state) return undefined;
    const orders = byteOrders.join(', ') || label('none', 'ни один');
    const seen = en`Byte orders that fit: ${orders}.`.ru`Подходящие порядки байтов: ${orders}.`;
    return { holds: byteOrders.length === 1, seen };
  },
};

const networkText: Assumption = {
  id: 'recorder4ch.networkText',
  title: label('Network settings', 'Сетевые настройки'),
  steps: ['settings'],
  claim: label(
    'An IP address has three digits in every part, and the port is four ASCII digits.',
    'В каждой части IP-адреса три цифры, а порт записан четырьмя цифрами ASCII.',
  ),
  needs: label('an IP address that was set at the device', 'IP-адрес, заданный на приборе'),
  judge({ image }) {
    const address = network.ipAddress.decode(image);
    if (!address) return undefined;
    const holds = /^\d{3}(\.\d{3}){3}$/.test(address) && network.port.decode(image) !== null;
    const port = network.port.decode(image) ?? label('no number', 'не число');
    return {
      holds,
      seen: en`The address has the form ${address}, and the port is ${port}.`
        .ru`Адрес имеет вид ${address}, порт — ${port}.`,
    };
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
    ),
    byteOrder,
    networkText,
  ],
};
