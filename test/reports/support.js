const decoded = (html) => html.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
const plain = (html) =>
  decoded(html.replace(/<\/div><div>/g, '; ').replace(/<[^>]*>/g, '')).replace(/\u00a0/g, ' ');

/** Each row of a page's tables, as its cells between bars. */
const rowsOf = ({ html }) =>
  html.match(/<tr.*?<\/tr>/gs).map((row) =>
    row
      .match(/<t[hd]\b.*?<\/t[hd]>/gs)
      .map(plain)
      .join(' | '),
  );

/** Those of the wanted rows that the page lacks. */
const lacking = (page, wanted) => wanted.filter((row) => !rowsOf(page).includes(row));

module.exports = { lacking, rowsOf };
