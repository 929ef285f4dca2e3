import type { NodeAPI } from 'node-red';
import type { Row } from '../src/device/journal';
import { knownModels, modelFor } from '../src/device/known-models';
import { headingsOf, rowInWords, rowOf, type JournalRecord } from '../src/records/journal';
import { JournalFollower } from '../src/records/journal-follower';
import { journalNamesOf, readCsvConfig, readJournalConfig } from '../src/records/config';
import { appendRow, csvOfRows } from '../src/records/csv-log';
import { label } from '../src/support/label';
import { resolveFilePath } from './runtime/file-paths';
import { defineFollowerNode } from './runtime/follower-node';

/** Without `msg.columns`, Node-RED's CSV node leaves out a null, and the later cells move to the left. */
const columnsOf = (row: Row): string => Object.keys(row).join(',');

export = (RED: NodeAPI): void => {
  defineFollowerNode<JournalRecord, JournalFollower>(RED, 'substation-journal', (host) => {
    const config = readJournalConfig(host.config, journalNamesOf(knownModels()));
    const [model, { journal }] = [modelFor(config.model), config];
    const { file, decimalMark, csvInWords } = readCsvConfig(host.config);
    const path = file && resolveFilePath(RED, host.config, file);
    const mark = decimalMark === 'comma' ? ',' : '.';
    // The host has its language only once it has its bus.
    const headings = (): Record<string, string> =>
      csvInWords ? headingsOf(model, journal, host.language) : {};
    const csvRowOf = (record: JournalRecord): Row =>
      csvInWords ? rowInWords(model, journal, record, host.language) : rowOf(model, journal, record);
    return {
      model,
      counted: label('records:', 'записей:'),
      tags: { journal },
      follow: (device, parts) => new JournalFollower(device, config, parts),
      async messageOf(payload) {
        const row = rowOf(model, journal, payload);
        if (path) await appendRow(path, csvRowOf(payload), mark, headings());
        return { journal, payload, row, columns: columnsOf(row) };
      },
      commands: (follower) => ({
        async readAll() {
          const payload = await follower.readAll();
          const rows = payload.map((record) => rowOf(model, journal, record));
          return { journal, payload, rows, csv: csvOfRows(payload.map(csvRowOf), mark, headings()) };
        },
      }),
    };
  });
};
