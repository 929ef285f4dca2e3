import { BadProperty } from '../../../src/support/properties';
import { variableIn } from '../../runtime/variable-name';
import { formValue, plainText } from './form-values';
import type { Choice, PropertyDefinition } from './red';
import { language, t, textOr } from './text';

/** One of the core's readers: it gives each property's value or default, and throws for a bad one. */
type Reader = (config: object) => object;

interface PropertyOptions {
  /** The options of its select. Their texts are `choices.<name>.<choice>`, or else the choices themselves. */
  choices?: readonly Choice[];
  /** Stand-ins for the other properties that the reader cannot do without. */
  given?: object;
  /** The other properties that decide whether a value is good. */
  dependsOn?: readonly string[];
  /** For a property that has no default in the core. */
  value?: unknown;
}

/** A property with the runtime's own default and rule. */
export function property(read: Reader, name: string, options: PropertyOptions = {}): PropertyDefinition {
  const { choices, given = {}, dependsOn = [] } = options;
  return {
    value: options.value ?? (read(given) as Record<string, unknown>)[name] ?? '',
    choices,
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- the editor counts the parameters
    validate(value, _options) {
      const others = dependsOn.map((other) => [other, formValue(this, other)] as const);
      const config = { ...given, ...Object.fromEntries(others), [name]: value };
      // Only the server knows what a variable holds.
      if (Object.values(config).some(variableIn)) return true;
      try {
        read(config);
        return true;
      } catch (error) {
        if (!(error instanceof BadProperty)) throw error;
        return error.property !== name || complaint(error, value);
      }
    },
  };
}

export function busProperty(): PropertyDefinition {
  return { value: '', type: 'substation-bus', required: true };
}

export function stationProperty(required: boolean): PropertyDefinition {
  return { value: '', type: 'substation-station', required };
}

function complaint({ property, wanted }: BadProperty, value: unknown): string {
  const field = textOr(`fields.${property}`, property);
  if (!wanted) return textOr(`invalid.${property}`, t('invalid.other', { field }));
  if (plainText(value).trim() === '') return t('invalid.blank', { field });
  return t('invalid.wanted', { field, wanted: wanted[language()] });
}
