import { valueAt } from './tree';

const MAX_LENGTH = 100;
const NAMES = ['username', 'name', 'email', 'userId', 'id'];

/** Who sent a message: `msg.user`, or else the user whom Dashboard has signed in. */
export function userOf(message: object): string | undefined {
  const users = [valueAt(message, ['user']), valueAt(message, ['_client', 'user'])];
  return users
    .flatMap((user) => [user, ...NAMES.map((key) => valueAt(user, [key]))])
    .map((name) => (typeof name === 'string' || typeof name === 'number' ? String(name).trim() : ''))
    .find((name) => name !== '')
    ?.slice(0, MAX_LENGTH);
}
