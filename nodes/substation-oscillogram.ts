import { resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import { OscillogramFollower } from '../src/records/oscillogram-follower';
import type { Recording } from '../src/records/recording';
import { label } from '../src/support/label';
import { Properties } from '../src/support/properties';
import { readOscillogramSettings } from '../src/waveform/settings';
import { present } from '../src/waveform/present';
import { defineFollowerNode } from './runtime/follower-node';
import type { Message } from './runtime/host';

const SLOTS = { min: 1, max: 3 };

export = (RED: NodeAPI): void => {
  defineFollowerNode<Recording, OscillogramFollower>(RED, 'substation-oscillogram', (host) => {
    const settings = readOscillogramSettings(host.config);
    const directory = settings.directory && resolve(RED.settings.userDir ?? '', settings.directory);
    const messageOf = async (recording: Recording): Promise<Message> => ({
      ...(await present(recording, { ...settings, directory, language: host.language })),
    });
    return {
      model: 'rs80',
      counted: label('oscillograms:', 'осциллограмм:'),
      follow: (device, parts) => new OscillogramFollower(device, settings, parts),
      messageOf,
      commands: (follower) => ({
        list: async () => ({ payload: await follower.listSlots() }),
        async download(msg) {
          const slot = Properties.ofArguments(msg.payload).integer('slot', SLOTS);
          return messageOf(await follower.download(slot));
        },
      }),
      localCommands: (follower) => ({ cancel: () => follower.cancel() }),
    };
  });
};
