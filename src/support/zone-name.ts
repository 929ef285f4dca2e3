import { en, label } from './label';
import { badProperty } from './properties';

/** Throws BAD_CONFIG unless the platform knows the zone. Undefined stands for the host's. */
export function checkedZoneName(name: string | undefined): string | undefined {
  if (name === undefined) return name;
  if (typeof Intl === 'undefined') {
    const remedy = label(
      'Leave it blank for the zone of the host, or install a Node.js with ICU',
      'Оставьте поле пустым, чтобы использовать пояс компьютера, или установите Node.js с ICU',
    );
    throw badProperty(
      'timezone',
      en`"timezone" is "${name}", but this Node.js knows no time zones. ${remedy}.`
        .ru`"timezone" равно "${name}", но эта сборка Node.js не знает часовых поясов. ${remedy}.`,
    );
  }
  try {
    new Intl.DateTimeFormat('en-US', { timeZone: name }).format();
    return name;
  } catch {
    const remedy = label(
      'Use an IANA name such as Europe/Kyiv',
      'Используйте имя IANA, например Europe/Kyiv',
    );
    throw badProperty(
      'timezone',
      en`"timezone" is "${name}", which is not a time zone. ${remedy}.`
        .ru`"timezone" равно "${name}", но такого часового пояса нет. ${remedy}.`,
    );
  }
}
