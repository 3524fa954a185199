export const GUIDE_TITLES = { geoid: 'Geoid, step by step', doppler: 'Doppler, step by step' } as const;

export type GuideName = keyof typeof GUIDE_TITLES;
