/** The same flow as an import gives it: each id has the suffix. */
function imported(nodes, suffix) {
  const ids = nodes.map(({ id }) => id);
  return JSON.parse(JSON.stringify(nodes), (key, value) =>
    key !== 'type' && ids.includes(value) ? value + suffix : value,
  );
}

module.exports = { imported };
