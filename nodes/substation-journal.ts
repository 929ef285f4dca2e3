import type { NodeAPI } from 'node-red';
import { rowOf, type JournalRecord } from '../src/records/journal';
import { JournalFollower } from '../src/records/journal-follower';
import { readJournalSettings } from '../src/records/settings';
import { label } from '../src/support/label';
import { defineFollowerNode } from './runtime/follower-node';

export = (RED: NodeAPI): void => {
  defineFollowerNode<JournalRecord, JournalFollower>(RED, 'substation-journal', (host) => {
    const settings = readJournalSettings(host.config);
    const { model, journal } = settings;
    return {
      model,
      counted: label('records:', 'записей:'),
      follow: (device, parts) => new JournalFollower(device, settings, parts),
      messageOf: (payload) => ({ journal, payload, row: rowOf(model, journal, payload) }),
      commands: (follower) => ({
        async readAll() {
          const payload = await follower.readAll();
          return { journal, payload, rows: payload.map((record) => rowOf(model, journal, record)) };
        },
      }),
    };
  });
};
