/** Asks a screen node as a page does, and gives its whole answer. */
function askScreen(flow, command, payload = null, { page = 'one', screen = 'screen', user } = {}) {
  const stamp = Math.round(performance.timeOrigin + performance.now());
  return flow.ask(screen, { command, payload, user, request: { page, number: 1, stamp } }, 1);
}

module.exports = { askScreen };
