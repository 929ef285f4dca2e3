import { badProperty } from './properties';

/** Throws BAD_CONFIG unless the platform knows the zone. Undefined stands for the host's. */
export function checkedZoneName(name: string | undefined): string | undefined {
  try {
    new Intl.DateTimeFormat('en-US', { timeZone: name }).format();
    return name;
  } catch {
    const remedy = 'Use an IANA name such as Europe/Kyiv';
    throw badProperty('timezone', `"timezone" is "${String(name)}", which is no time zone. ${remedy}.`);
  }
}
