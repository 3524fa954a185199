import { Box, Button, FormControlLabel, MenuItem, Radio, RadioGroup, TextField } from '@mui/material';
import type { ReactNode } from 'react';
import { listEntries, listOf } from '../../../presentation/lists.ts';
import { offersFor } from '../../run-form/setting-groups.tsx';
import type { GeoidGuide } from './use-geoid-guide.ts';

const GRID_PARTS = ['South', 'North', 'West', 'East', 'Step'];

/** `usualGrid` is the one that the method would choose. While it `isAwaited`, typing one number would leave the others empty. */
export function TargetsField({
  guide,
  usualGrid,
  isAwaited,
}: {
  guide: GeoidGuide;
  usualGrid: string | undefined;
  isAwaited: boolean;
}): ReactNode {
  const { fields, settings, contents, change } = guide;
  const [grid, at] = ['grid', 'at'].map((name) => fields.find((field) => field.name === name)!);
  const offers = offersFor(at, contents);
  const numbers = listEntries(String(settings.grid ?? usualGrid ?? ',,,,'));
  const isGrid = settings.at === undefined;
  return (
    <>
      <RadioGroup
        row
        aria-label="Where to predict"
        value={isGrid ? grid.name : at.name}
        onChange={(_, name) => change({ at: name === at.name ? offers.at(-1) : undefined })}
      >
        {[grid, at].map(({ name, label }) => (
          <FormControlLabel
            key={name}
            value={name}
            label={label}
            control={<Radio size="small" sx={{ py: 0 }} />}
          />
        ))}
      </RadioGroup>
      {isGrid ? (
        <Box sx={{ display: 'grid', gridTemplateColumns: '1fr 1fr', gap: 1.5, alignItems: 'center' }}>
          {GRID_PARTS.map((label, index) => (
            <TextField
              key={label}
              label={`${label} (°)`}
              value={numbers[index]}
              disabled={isAwaited && settings.grid === undefined}
              onChange={({ target }) =>
                change({ grid: listOf(numbers.with(index, target.value.replaceAll(';', ','))) })
              }
              slotProps={{ inputLabel: { shrink: true }, htmlInput: { style: { textOverflow: 'ellipsis' } } }}
            />
          ))}
          <Button disabled={settings.grid === undefined} onClick={() => change({ grid: undefined })}>
            Fit to the data
          </Button>
        </Box>
      ) : (
        <TextField
          select
          label="Points"
          helperText={at.help}
          value={settings.at}
          onChange={({ target }) => change({ at: target.value })}
        >
          {offers.map((name) => (
            <MenuItem key={name} value={name}>
              {name}
            </MenuItem>
          ))}
        </TextField>
      )}
    </>
  );
}
