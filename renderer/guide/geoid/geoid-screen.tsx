import type { ReactNode } from 'react';
import { GuideFrame, type GuideStep } from '../guide-frame.tsx';
import type { Guide } from '../use-guide.ts';
import { CheckStep } from './check-step.tsx';
import { CovarianceStep } from './covariance-step.tsx';
import { DataStep } from './data-step.tsx';
import { HeightsStep } from './heights-step.tsx';
import { PredictionStep } from './prediction-step.tsx';
import { ReferenceStep } from './reference-step.tsx';
import { StepsStep } from './steps-step.tsx';
import { useGeoidGuide } from './use-geoid-guide.ts';

export function GeoidScreen(props: { guide: Guide }): ReactNode {
  const guide = useGeoidGuide(props.guide);
  const { fit, result, sets, settings } = guide;
  const steps: GuideStep[] = [
    { name: 'data', title: 'Data', aim: 'Say what each data set is for.', view: <DataStep guide={guide} /> },
    {
      name: 'reference',
      title: 'Reference model and terrain',
      aim: 'Take out what is known. It is restored at the end.',
      stage: fit,
      view: <ReferenceStep guide={guide} />,
    },
    {
      name: 'covariance',
      title: 'Covariance',
      aim: 'Accept the fitted model, or move it.',
      stage: fit,
      view: <CovarianceStep guide={guide} />,
    },
    {
      name: 'steps',
      title: 'Steps',
      aim: 'Order the data sets, and allow for their offsets.',
      view: <StepsStep guide={guide} />,
    },
    {
      name: 'prediction',
      title: 'Prediction',
      aim: 'Choose what to compute, and where.',
      view: <PredictionStep guide={guide} />,
    },
    {
      name: 'check',
      title: 'Check',
      aim: 'See how good the result is.',
      stage: result,
      view: <CheckStep guide={guide} />,
    },
    {
      name: 'heights',
      title: 'Heights',
      aim: 'Convert GNSS heights with the result.',
      stage: settings.convert === undefined ? undefined : result,
      view: <HeightsStep guide={guide} />,
    },
  ];
  return <GuideFrame guide={guide} steps={steps} observations={sets.filter(({ role }) => role === 'used')} />;
}
