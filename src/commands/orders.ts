// What a payload asks a control to do.
import type { Coil } from '../device/command-set';
import type { Device } from '../device/device';
import { knownModels } from '../device/known-models';
import { badInput } from '../support/errors';
import { en, joinLabels, label, type Label } from '../support/label';
import { Properties } from '../support/properties';
import { readArguments } from './json-input';

export interface Control {
  readonly target: string;
  readonly value: boolean;
}

export interface Order extends Control {
  readonly coil: Coil;
}

/** Throws BAD_INPUT. */
export function readOrder({ model }: Device, payload: unknown): Order {
  const targets = model.commands.targets ?? {};
  if (Object.keys(targets).length === 0)
    throw badInput(label('This model has nothing to control.', 'У этой модели нет объектов управления.'));
  const given = Properties.ofArguments(readArguments(payload));
  const target = given.choice('target', Object.keys(targets));
  const value = given.boolean('value');
  return { target, value, coil: targets[target] as Coil };
}

export function labelOfOrder({ coil, value }: Order): Label {
  if (!coil.isPulse) return joinLabels(coil.label, value ? label('on', 'вкл.') : label('off', 'откл.'));
  return value ? coil.label : joinLabels(label('Release of the command:', 'Снятие команды:'), coil.label);
}

/** Explains a breaker command with the value "off". Its sender most likely wanted to open the breaker. */
export function explainRelease({ model }: Device, { coil, target, value }: Order): Label | undefined {
  if (!coil.moves || value) return undefined;
  const ways = Object.entries(model.commands.targets ?? {}).flatMap(([name, { moves }]) =>
    moves
      ? en`To ${moves} the breaker, send { "target": "${name}", "value": true }.`
          .ru`Чтобы ${moves === 'open' ? 'отключить' : 'включить'} выключатель, отправьте { "target": "${name}", "value": true }.`
      : [],
  );
  return en`"${target}" with a value that means off only releases the command, and moves nothing. ${joinLabels(...ways)}`
    .ru`"${target}" со значением «выключено» только снимает команду и ничего не переключает. ${joinLabels(...ways)}`;
}

/** What the order means to the relay at the same address, whose coil a register table may have under any name. */
export function asOrderOf({ model }: Device, order: Order): Order {
  const coils = Object.values(model.commands.targets ?? {});
  return { ...order, coil: coils.find(({ address }) => address === order.coil.address) ?? order.coil };
}

/** Whether it closes the breaker, as far as the polls have shown. Null if they have not. */
export function closesBreaker(device: Device, { coil, value }: Order): boolean | null {
  return value && (coil.closesIf ? device.lastRead(coil.closesIf) : coil.moves === 'close');
}

/** Whether it would be the command to close, if a relay of any model were at that address. */
export function closesAnyRelay({ coil, value }: Order): boolean {
  const coils = knownModels().flatMap(({ commands }) => Object.values(commands.targets ?? {}));
  return value && coils.some(({ address, moves }) => address === coil.address && moves === 'close');
}

/** Whether it opens the breaker, as far as the polls have shown. Null if they have not. */
export function opensBreaker(device: Device, { coil, value }: Order): boolean | null {
  return value && (coil.opensIf ? device.lastRead(coil.opensIf) : coil.moves === 'open');
}
