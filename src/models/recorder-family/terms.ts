import { label } from '../../support/label';

/** What the keys mean that the two recorders' settings share. */
export const terms = {
  channels: label('Channels', 'Каналы'),
  ch: label('CH'),
  enabled: label('Enabled', 'Включено'),
  unit: label('Unit', 'Единица измерения'),
  decimalPoint: label('Decimal places', 'Положение десятичной точки'),
  scaleLow: label('Scale, low end', 'Нижний предел шкалы'),
  scaleHigh: label('Scale, high end', 'Верхний предел шкалы'),
  offset: label('Offset', 'Смещение'),
  filter: label('Filter', 'Фильтр'),
  type: label('Type', 'Тип'),
  mode: label('Mode', 'Режим'),
  hysteresis: label('Hysteresis', 'Гистерезис'),
  outputs: label('Outputs', 'Выходы'),
  recording: label('Recording', 'Регистрация'),
  address: label('Address', 'Адрес'),
  baudRate: label('Speed', 'Скорость обмена'),
  ipAddress: label('IP address', 'IP-адрес'),
  subnetMask: label('Subnet mask', 'Маска подсети'),
  gateway: label('Gateway', 'Шлюз'),
};
