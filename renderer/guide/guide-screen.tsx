import type { ReactNode } from 'react';
import { Pending } from '../shell/screen.tsx';
import { DopplerScreen } from './doppler/doppler-screen.tsx';
import { GeoidScreen } from './geoid/geoid-screen.tsx';
import { useGuide, useStoredState, type GuideSetting, type GuideState } from './use-guide.ts';

const SCREENS = { geoid: GeoidScreen, doppler: DopplerScreen };

function Loaded({ setting, stored }: { setting: GuideSetting; stored: GuideState }): ReactNode {
  const Steps = SCREENS[setting.name];
  return <Steps guide={useGuide(setting, stored)} />;
}

export function GuideScreen(setting: GuideSetting): ReactNode {
  const { data, error } = useStoredState(setting.project.path, setting.name);
  return data ? <Loaded key={setting.name} setting={setting} stored={data} /> : <Pending error={error} />;
}
