const assert = require('node:assert/strict');
const fc = require('fast-check');
const { toCsv } = require('#src/support/csv');

describe('CSV for Excel', () => {
  it('has a byte order mark, CRLF, and the separator that goes with the decimal mark', () => {
    const rows = [
      ['Запись', 'Ia'],
      ['МТЗ1', -4.12],
      ['a;b, "c"', null],
    ];
    assert.equal(toCsv(rows, '.'), '\uFEFFЗапись,Ia\r\nМТЗ1,-4.12\r\n"a;b, ""c""",\r\n');
    assert.equal(toCsv(rows, ','), '\uFEFFЗапись;Ia\r\nМТЗ1;-4,12\r\n"a;b, ""c""";\r\n');
  });

  it('keeps a text that looks like a formula a text', () => {
    assert.equal(toCsv([['=1+1', '@A1', ' -2', '+7', 'a=b']], '.'), "\uFEFF'=1+1,'@A1,' -2,'+7,a=b\r\n");
  });

  it('begins no cell with a formula, at whichever separator a reader splits', () => {
    const text = fc.string({ unit: fc.constantFrom(...'=+-@,;"\t\r\n a') });
    const property = fc.property(fc.array(text), fc.constantFrom('.', ','), (cells, mark) => {
      for (const piece of toCsv([cells], mark)
        .slice(1)
        .split(/[,;\t\r\n]/))
        assert.doesNotMatch(piece, /^["\s]*[=+\-@]/);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
