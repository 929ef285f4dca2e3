import { label } from '../../support/label';

/** What the keys of the settings mean. */
export const terms = {
  pickup: label('Pickup', 'I сраб.'),
  delay: label('Delay', 'Т сраб.'),
  inputs: label('Inputs', 'Дискретные входы'),
  relays: label('Relays', 'Выходные реле'),
  di: label('DI'),
  kl: label('KL'),
  remoteControl: label('Remote control allowed', 'Разрешение ТУ'),
  clock: label('Clock', 'Часы'),
  autoSummerTime: label('Automatic summer time', 'Автоматический перевод времени'),
};
