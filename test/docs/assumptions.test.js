const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');

/** For each section, the register addresses that each of its rows names. */
const outlineOf = (page) =>
  readFileSync(join(__dirname, '../../docs', page), 'utf8')
    .split(/^## /m)
    .map((section) => section.match(/^\|.*/gm)?.map((row) => row.match(/\b0[\dA-F]{3}\b(?<![,.]\d+)/g)));

describe('the page of assumptions', () => {
  it('has the same rows in both languages', () => {
    assert.deepEqual(outlineOf('ru/assumptions.md'), outlineOf('assumptions.md'));
  });
});
