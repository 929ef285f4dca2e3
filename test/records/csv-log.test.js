const assert = require('node:assert/strict');
const { appendFileSync, readFileSync, rmSync } = require('node:fs');
const { join } = require('node:path');
const { appendRow, csvOfRows } = require('#src/records/csv-log');
const { tempFolder } = require('../support/temp-folder');

describe('a CSV log of records', () => {
  const folder = tempFolder();
  const path = () => join(folder.path, 'logs', 'faults.csv');
  const text = () => readFileSync(path(), 'utf8');
  const trip = { label: 'МТЗ1; A-B', ia: 740.5, relays: 'kl1', id: 'a' };
  const reclosure = { label: '=АПВ', ia: null, relays: 'kl2', id: 'a-2' };
  const HEADING = '\uFEFFlabel;ia;relays;id\r\n';

  it('has one heading, every column in every row, and each record once', async () => {
    for (const row of [trip, reclosure, trip, reclosure]) await appendRow(path(), row, ',');
    assert.equal(text(), `${HEADING}"МТЗ1; A-B";740,5;kl1;a\r\n'=АПВ;;kl2;a-2\r\n`);
    assert.equal(csvOfRows([trip, reclosure], ','), text());
  });

  it('goes on after a line that was cut short, and starts again when it is taken away', async () => {
    await appendRow(path(), trip, ',');
    appendFileSync(path(), "'=АПВ;;k");
    await appendRow(path(), reclosure, ',');
    assert.ok(text().endsWith(";;k\r\n'=АПВ;;kl2;a-2\r\n"));
    rmSync(path());
    await appendRow(path(), trip, '.');
    assert.equal(text(), '\uFEFFlabel,ia,relays,id\r\n"МТЗ1; A-B",740.5,kl1,a\r\n');
  });

  it('gives STORAGE where it cannot be written', async () => {
    await assert.rejects(appendRow(join(__filename, 'faults.csv'), trip, '.'), { code: 'STORAGE' });
  });
});
