import { expect, it } from 'vitest';
import { pinSettings, settingsSignature, unpinSettings } from '../../presentation/setting-names.ts';

const FIELDS = [
  { name: 'terrain', source: ['terrain'], isList: true },
  { name: 'noise' },
  { name: 'reject', default: 4 },
];
const entries = (names) => Object.entries(names).map(([key, name]) => ({ key, name }));
const THEN = entries({ a: 'east', b: 'West', c: 'unnamed' });
const VALUES = { terrain: 'east, west', noise: 'east=1,West=2' };
const pinned = pinSettings(FIELDS, VALUES, THEN);

it.each([
  ['stay as typed', { a: 'east', b: 'West' }, VALUES],
  ['follow a swap of names', { a: 'West', b: 'east' }, { terrain: 'West,east', noise: 'West=1,east=2' }],
  ['drop what was removed', { a: 'east' }, { terrain: 'east', noise: 'east=1' }],
  ['become automatic when all are removed', {}, {}],
  ['take a new import of the same name', { a: 'east', d: 'West' }, VALUES],
])('pinned settings %s', (_, now, expected) =>
  expect(unpinSettings(FIELDS, pinned, entries(now))).toEqual(expected),
);

it('keeps no name that the settings do not mention', () =>
  expect(pinned.named.map(({ key }) => key)).toEqual(['a', 'b']));

it('gives one signature to the same choices, under any names and with or without defaults', () => {
  const signature = settingsSignature(FIELDS, { terrain: 'east' }, THEN);
  expect(settingsSignature(FIELDS, { terrain: 'dem', reject: '4' }, entries({ a: 'dem' }))).toEqual(
    signature,
  );
  expect(settingsSignature(FIELDS, { terrain: 'West' }, THEN)).not.toEqual(signature);
});
