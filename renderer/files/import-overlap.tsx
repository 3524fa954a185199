import { Alert, FormControlLabel, Radio, RadioGroup } from '@mui/material';
import type { ReactNode } from 'react';
import type { Overlap, Remedy } from '../../project/operations/import-overlap.ts';
import type { Choices } from './import-choices.ts';

const joinsDataset = (remedy: Remedy | undefined): boolean => remedy === 'replace' || remedy === 'add';

/** Any other choice may change what the file has in common with a data set, so the user must be asked anew. */
export function withoutJoining(before: Choices, next: Choices): Choices {
  if (!joinsDataset(before.remedy)) return next;
  return { ...next, remedy: undefined, name: next.name === before.name ? undefined : next.name };
}

interface ImportOverlapProps {
  readonly overlap: Overlap;
  readonly choices: Choices;
  readonly onChange: (choices: Choices) => void;
}

/** Says what the project already has of a file, and asks what to do. */
export function ImportOverlap({ overlap, choices, onChange }: ImportOverlapProps): ReactNode {
  const { dataset, finding, offers, needsChoice } = overlap;
  const choose = (remedy: Remedy): void =>
    onChange({ ...withoutJoining(choices, choices), remedy, ...(joinsDataset(remedy) && { name: dataset }) });
  return (
    <Alert severity={needsChoice ? 'warning' : 'info'} sx={{ flexShrink: 0, py: 0 }}>
      {finding} {offers.replace && 'Replacing keeps your edits and exclusions.'}
      <RadioGroup
        row
        aria-label="What to do"
        value={choices.remedy ?? (needsChoice ? '' : 'separate')}
        onChange={(_, remedy) => choose(remedy as Remedy)}
        sx={{ pl: 0.5 }}
      >
        {Object.entries(offers).map(([remedy, offer]) => (
          <FormControlLabel
            key={remedy}
            value={remedy}
            label={offer[0].toUpperCase() + offer.slice(1)}
            control={<Radio size="small" sx={{ py: 0.5 }} />}
          />
        ))}
      </RadioGroup>
    </Alert>
  );
}
