import { Alert, Button, Stack, Step, StepButton, Stepper, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import { SelectionPanel } from '../results/selection-panel.tsx';
import { ResizablePanel } from '../shell/resizable-panel.tsx';
import { Screen } from '../shell/screen.tsx';
import { useSelection, useSelectionWithin } from '../shell/selection.ts';
import { GUIDE_TITLES } from './titles.ts';
import type { Guide } from './use-guide.ts';
import type { Stage } from './use-stage.ts';

export interface GuideStep {
  readonly name: string;
  readonly title: string;
  readonly aim: string;
  /** The run whose results it shows. */
  readonly stage?: Stage;
  readonly view: ReactNode;
}

interface GuideFrameProps {
  readonly guide: Guide;
  readonly steps: readonly GuideStep[];
  /** Those in use. Without any, only the first step is open. */
  readonly observations: readonly { readonly simulated: boolean }[];
  /** Its results have passes and stations to click. */
  readonly hasSelection?: boolean;
}

const OUT_OF_DATE = (
  <Typography
    variant="caption"
    component="div"
    sx={{ color: 'warning.main', lineHeight: 1, textAlign: 'left' }}
  >
    Out of date
  </Typography>
);

export function GuideFrame({ guide, steps, observations, hasSelection }: GuideFrameProps): ReactNode {
  const { project, contents, goTo, unsaved } = guide;
  const hasData = observations.length > 0;
  const shown = steps.find(({ name }) => hasData && name === guide.step) ?? steps[0];
  const active = steps.indexOf(shown);
  const [{ pass, station }] = useSelection();
  useSelectionWithin(shown.stage?.run);
  const selectedIn = hasSelection && (pass ?? station) !== undefined && shown.stage?.entry;
  const stepper = (
    <Stepper nonLinear activeStep={active} sx={{ height: 44, mx: -1, overflow: 'auto hidden' }}>
      {steps.map(({ name, title, stage }) => (
        <Step key={name} completed={name !== shown.name && Boolean(stage?.isCurrent)} disabled={!hasData}>
          <StepButton
            onClick={() => goTo(name)}
            sx={{ py: 0.5, my: 0, px: 1, mx: -1, whiteSpace: 'nowrap' }}
            optional={stage?.staleness && OUT_OF_DATE}
          >
            {title}
          </StepButton>
        </Step>
      ))}
    </Stepper>
  );
  const actions = (
    <>
      <Button disabled={active === 0} onClick={() => goTo(steps[active - 1].name)}>
        Back
      </Button>
      <Button
        variant="outlined"
        disabled={!hasData || active === steps.length - 1}
        onClick={() => goTo(steps[active + 1].name)}
      >
        Next
      </Button>
    </>
  );
  return (
    <Stack direction="row" sx={{ flex: 1, minHeight: 0 }}>
      <Stack sx={{ flex: 1, minWidth: 0 }}>
        <Screen
          title={GUIDE_TITLES[guide.name]}
          subtitle={shown.aim}
          isSimulated={observations.some(({ simulated }) => simulated)}
          actions={actions}
          tabs={stepper}
          page={shown.name}
        >
          {unsaved && <Alert severity="warning">Your choices here are not saved. {unsaved}</Alert>}
          {shown.view}
        </Screen>
      </Stack>
      {selectedIn && (
        <ResizablePanel panel="side">
          <SelectionPanel
            project={project.path}
            entry={selectedIn}
            excluded={contents.excludedPasses}
            isBrief={false}
            onRepeat={() => shown.stage!.start()}
          />
        </ResizablePanel>
      )}
    </Stack>
  );
}
