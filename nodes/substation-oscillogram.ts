import { resolve } from 'node:path';
import type { NodeAPI } from 'node-red';
import { knownModels, modelFor } from '../src/device/known-models';
import { OscillogramFollower } from '../src/records/oscillogram-follower';
import type { Recording } from '../src/waveform/recording';
import { label } from '../src/support/label';
import { Properties } from '../src/support/properties';
import { readOscillogramConfig } from '../src/records/config';
import { present } from '../src/waveform/present';
import { defineFollowerNode } from './runtime/follower-node';
import { Unshared, type Message } from './runtime/host';

const SLOTS = { min: 1, max: 3 };

export = (RED: NodeAPI): void => {
  defineFollowerNode<Recording, OscillogramFollower>(RED, 'substation-oscillogram', (host) => {
    const config = readOscillogramConfig(host.config);
    const directory = config.directory && resolve(RED.settings.userDir ?? '', config.directory);
    const messageOf = async (recording: Recording): Promise<Message> => {
      const { payload, ...others } = await present(recording, {
        ...config,
        directory,
        language: host.language,
      });
      return { payload: new Unshared(payload), ...others };
    };
    return {
      model: modelFor(knownModels().find(({ oscillograph }) => oscillograph) ?? ''),
      counted: label('oscillograms:', 'осциллограмм:'),
      follow: (device, parts) => new OscillogramFollower(device, config, parts),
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
