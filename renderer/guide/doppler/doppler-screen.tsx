import type { ReactNode } from 'react';
import { GuideFrame, type GuideStep } from '../guide-frame.tsx';
import type { Guide } from '../use-guide.ts';
import { ownDatasets } from '../use-settings.ts';
import { AdjustmentStep } from './adjustment-step.tsx';
import { PassesStep } from './passes-step.tsx';
import { ReportStep } from './report-step.tsx';
import { useDopplerGuide } from './use-doppler-guide.ts';

const ADJUSTMENTS = [
  {
    name: 'orbits',
    title: 'Orbits',
    aim: 'Fit the orbits, and exclude bad passes.',
    text: 'The orbits are fitted to the passes, with every station held at its listed position.',
    shows: ['Orbits', 'Residuals', 'Passes'],
  },
  {
    name: 'stations',
    title: 'Stations',
    aim: 'Adjust the stations too, or skip this.',
    text: 'Stations and orbits are adjusted together. Each station needs several passes, or else must be fixed or weighted.',
    shows: ['Stations'],
  },
  {
    name: 'layer',
    title: 'Layer',
    aim: 'Solve for the gravity field too, or skip this.',
    text: 'A simple layer is adjusted with the orbits, and with the stations as set in the step before. It needs days of passes from a wide network.',
    shows: ['Layer', 'Coefficients'],
  },
] as const;

export function DopplerScreen(props: { guide: Guide }): ReactNode {
  const guide = useDopplerGuide(props.guide);
  const passes = ownDatasets(guide.contents).filter(({ kind }) => kind === 'doppler');
  const adjustments = ADJUSTMENTS.map(({ text, shows, ...step }) => ({
    ...step,
    stage: guide[step.name].stage,
    view: <AdjustmentStep guide={guide} {...guide[step.name]} text={text} shows={shows} />,
  }));
  const steps: GuideStep[] = [
    {
      name: 'passes',
      title: 'Passes',
      aim: 'Gather the passes, their stations and a starting orbit.',
      view: <PassesStep guide={guide} hasPasses={passes.length > 0} />,
    },
    ...adjustments,
    {
      name: 'report',
      title: 'Report',
      aim: 'Write the report, and export the results.',
      view: <ReportStep guide={guide} steps={adjustments} />,
    },
  ];
  return <GuideFrame guide={guide} steps={steps} observations={passes} hasSelection />;
}
