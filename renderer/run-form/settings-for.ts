import type { Field } from '../../project/framework/settings.ts';
import type { SettingValues } from '../../project/store/runs.ts';

/** Those of the settings that a method with these fields takes. */
export function settingsFor(fields: readonly Field[], settings: SettingValues): SettingValues {
  return Object.fromEntries(fields.map(({ name }) => [name, settings[name]]));
}
