import { text } from '../../registers/text';
import { numbered } from '../../support/tree';

const name = (address: number) => text(address, 8, { padding: ' ' });

export const names = {
  station: name(0x00f0),
  feeder: name(0x00f8),
  inputs: numbered('di', 4, (index) => name(0x0700 + 8 * index)),
  relays: numbered('kl', 5, (index) => name(0x0780 + 8 * index)),
};

export const site = { station: names.station, feeder: names.feeder };
