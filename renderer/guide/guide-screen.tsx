import { Button, Step, StepButton, Stepper, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import { Screen } from '../shell/screen.tsx';
import { CheckStep } from './check-step.tsx';
import { CovarianceStep } from './covariance-step.tsx';
import { DataStep } from './data-step.tsx';
import { PredictionStep } from './prediction-step.tsx';
import { ReferenceStep } from './reference-step.tsx';
import { StepsStep } from './steps-step.tsx';
import { GUIDE_TITLE, type Guide, type StepName } from './use-guide.ts';

interface GuideScreenProps {
  readonly guide: Guide;
  readonly onImport: () => void;
  readonly onOpen: (run: string) => void;
}

interface StepInfo {
  readonly name: StepName;
  readonly title: string;
  readonly aim: string;
  /** The run whose results it shows. */
  readonly shows?: 'fit' | 'result';
  readonly View: (props: GuideScreenProps) => ReactNode;
}

const STEPS: readonly StepInfo[] = [
  { name: 'data', title: 'Data', aim: 'Say what each data set is for.', View: DataStep },
  {
    name: 'reference',
    title: 'Reference model and terrain',
    aim: 'Take out what is known. It is restored at the end.',
    shows: 'fit',
    View: ReferenceStep,
  },
  {
    name: 'covariance',
    title: 'Covariance',
    aim: 'Accept the fitted model, or move it.',
    shows: 'fit',
    View: CovarianceStep,
  },
  {
    name: 'steps',
    title: 'Steps',
    aim: 'Order the data sets, and allow for their offsets.',
    View: StepsStep,
  },
  {
    name: 'prediction',
    title: 'Prediction',
    aim: 'Choose what to compute, and where.',
    View: PredictionStep,
  },
  { name: 'check', title: 'Check', aim: 'See how good the result is.', shows: 'result', View: CheckStep },
];

export function GuideScreen(props: GuideScreenProps): ReactNode {
  const { guide } = props;
  const hasData = guide.sets.some(({ role }) => role === 'used');
  const active = STEPS.findIndex(({ name }) => name === guide.step);
  const { aim, View } = STEPS[active];
  const stepper = (
    <Stepper nonLinear activeStep={active} sx={{ height: 44, mx: -1 }}>
      {STEPS.map(({ name, title, shows }) => {
        const stage = shows && guide[shows];
        return (
          <Step
            key={name}
            completed={name !== guide.step && Boolean(stage?.run && !stage.staleness)}
            disabled={!hasData}
          >
            <StepButton
              onClick={() => guide.goTo(name)}
              sx={{ py: 0.5, my: 0, px: 1, mx: -1, whiteSpace: 'nowrap' }}
              optional={
                stage?.staleness && (
                  <Typography
                    variant="caption"
                    component="div"
                    sx={{ color: 'warning.main', lineHeight: 1, textAlign: 'left' }}
                  >
                    Out of date
                  </Typography>
                )
              }
            >
              {title}
            </StepButton>
          </Step>
        );
      })}
    </Stepper>
  );
  const actions = (
    <>
      <Button disabled={active === 0} onClick={() => guide.goTo(STEPS[active - 1].name)}>
        Back
      </Button>
      <Button
        variant="outlined"
        disabled={!hasData || active === STEPS.length - 1}
        onClick={() => guide.goTo(STEPS[active + 1].name)}
      >
        Next
      </Button>
    </>
  );
  return (
    <Screen
      title={GUIDE_TITLE}
      subtitle={aim}
      isSimulated={guide.sets.some(({ role, simulated }) => role === 'used' && simulated)}
      actions={actions}
      tabs={stepper}
      page={guide.step}
    >
      <View {...props} />
    </Screen>
  );
}
