import { Button, Paper, Stack, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import type { RunInfo } from '../api.ts';
import type { useExport } from '../files/use-export.ts';
import type { Draft } from '../run-form/run-form.tsx';

interface AnswerProps {
  readonly run: RunInfo;
  readonly save: ReturnType<typeof useExport>;
  readonly onForm: (draft: Draft) => void;
}

/** What a run has found, in a sentence, and what can be done with it. */
export function Answer({ run, save, onForm }: AnswerProps): ReactNode {
  return (
    <Paper
      component="section"
      aria-label="Answer"
      variant="outlined"
      sx={{ px: 1.5, py: 1.25, borderLeft: 3, borderLeftColor: 'primary.main' }}
    >
      <Typography sx={{ fontSize: 15 }}>{run.answer}</Typography>
      {run.nextSteps.length > 0 && (
        <Stack direction="row" spacing={1} useFlexGap sx={{ mt: 1, flexWrap: 'wrap' }}>
          {run.nextSteps.map((step) => (
            <Button
              key={step.label}
              variant="outlined"
              onClick={() => ('part' in step ? save(step.format, step.part) : onForm(step))}
            >
              {step.label}
            </Button>
          ))}
        </Stack>
      )}
    </Paper>
  );
}
