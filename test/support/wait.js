const { setTimeout: sleep } = require('node:timers/promises');

/** Waits, in real time, until the function gives something, and returns that. */
async function eventually(find, limit = 20_000) {
  const end = Date.now() + limit;
  for (;;) {
    const found = await find();
    if (found) return found;
    if (Date.now() > end) throw new Error(`It did not happen in ${limit} ms: ${find}`);
    await sleep(5);
  }
}

module.exports = { eventually, sleep };
