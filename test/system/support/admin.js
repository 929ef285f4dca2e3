/** Calls one of our admin routes. Gives the status, the steps of progress, and the `result` or the `error`. */
async function call(root, path, { body, token, signal } = {}) {
  const response = await fetch(`${root}/substation/${path}`, {
    method: body ? 'POST' : 'GET',
    headers: { 'Content-Type': 'application/json', ...(token && { Authorization: `Bearer ${token}` }) },
    body: body && JSON.stringify(body),
    signal,
  });
  const text = await response.text();
  const isOurs = response.headers.get('Content-Type')?.includes('ndjson');
  const lines = isOurs
    ? text
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line))
    : [];
  return { status: response.status, steps: lines.slice(0, -1).map((line) => line.progress), ...lines.at(-1) };
}

module.exports = { call };
