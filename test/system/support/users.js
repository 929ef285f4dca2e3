const PASSWORD = 'only-for-tests';
const HASH = '$2b$04$AAYB8sgzToglaG3TD75v4O/VR5hSWI1Clr4uXaS7gdYiTJoIFWWe.';

const PERMISSIONS = {
  admin: '*',
  reader: 'read',
  engineer: ['read', 'substation.write'],
  outsider: ['flows.read', 'flows.write'],
};

/** Node-RED's settings for an editor under /admin with these users. */
const GUARDED = {
  httpAdminRoot: '/admin',
  adminAuth: {
    type: 'credentials',
    users: Object.entries(PERMISSIONS).map(([username, permissions]) => ({
      username,
      password: HASH,
      permissions,
    })),
  },
};

const loginOf = (username) => ({ username, password: PASSWORD });

async function tokenOf(root, username) {
  const response = await fetch(`${root}/auth/token`, {
    method: 'POST',
    body: new URLSearchParams({
      client_id: 'node-red-admin',
      grant_type: 'password',
      scope: '',
      ...loginOf(username),
    }),
  });
  return (await response.json()).access_token;
}

module.exports = { GUARDED, loginOf, tokenOf };
