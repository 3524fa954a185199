import ArrowDownward from '@mui/icons-material/ArrowDownward';
import ArrowUpward from '@mui/icons-material/ArrowUpward';
import { Box, Checkbox, IconButton, Table, TableBody, TableCell, TableHead, TableRow } from '@mui/material';
import type { ReactNode } from 'react';
import { showsDatumShift, stepsOf } from '../../../presentation/geoid-guide.ts';
import { Panel } from '../../figures/panel.tsx';
import { Facts } from '../../results/facts.tsx';
import { Columns } from '../step-parts.tsx';
import { GeoidSettings } from './geoid-parts.tsx';
import type { GeoidGuide, TreatedSet } from './use-geoid-guide.ts';

const PARAMETERS = ['bias', 'tilt', 'shift'] as const;
const JOINING = { label: 'Same step', value: 'The data set shares a step with the one above it.' };

export function StepsStep({ guide }: { guide: GeoidGuide }): ReactNode {
  const { fields, sets, treat } = guide;
  const steps = stepsOf(sets);
  const ordered = steps.flat();
  const parameters = PARAMETERS.map((name) => {
    const { label, help } = fields.find((field) => field.name === name)!;
    // The fields speak of a list of names, and here each has a column of ticks.
    return { name, label: label.replace(/ in$/, ''), value: help.replace('; or none', '') };
  });
  const move = (set: TreatedSet, other: TreatedSet | undefined, way: 'up' | 'down'): ReactNode => (
    <IconButton
      aria-label={`Move ${set.name} ${way}`}
      disabled={!other}
      onClick={() =>
        ordered
          .map((one) => (one === set ? other! : one === other ? set : one))
          .forEach((one, rank) => treat(one, { rank }))
      }
    >
      {way === 'up' ? <ArrowUpward fontSize="inherit" /> : <ArrowDownward fontSize="inherit" />}
    </IconButton>
  );
  const tick = (
    set: TreatedSet,
    name: 'joins' | (typeof PARAMETERS)[number],
    label: string,
    isPossible: boolean,
  ): ReactNode => (
    <TableCell key={name} align="center">
      {isPossible && (
        <Checkbox
          size="small"
          sx={{ p: 0.5 }}
          checked={set[name]}
          onChange={(_, checked) => treat(set, { [name]: checked })}
          slotProps={{ input: { 'aria-label': `${label}: ${set.name}` } }}
        />
      )}
    </TableCell>
  );
  return (
    <Columns side={<GeoidSettings guide={guide} />}>
      <Panel title="Order and parameters" remark="Each step takes what the steps before it leave.">
        <Table size="small" sx={{ '& td, & th': { px: 1 } }}>
          <TableHead>
            <TableRow>
              <TableCell align="center">Step</TableCell>
              <TableCell>Data set</TableCell>
              {['Order', ...[JOINING, ...parameters].map(({ label }) => label)].map((label) => (
                <TableCell key={label} align="center">
                  {label}
                </TableCell>
              ))}
            </TableRow>
          </TableHead>
          <TableBody>
            {ordered.map((set, index) => (
              <TableRow key={set.id}>
                <TableCell align="center">{steps.findIndex((step) => step.includes(set)) + 1}</TableCell>
                <TableCell sx={{ overflowWrap: 'anywhere' }}>{set.name}</TableCell>
                <TableCell align="center" sx={{ whiteSpace: 'nowrap' }}>
                  {move(set, ordered[index - 1], 'up')}
                  {move(set, ordered[index + 1], 'down')}
                </TableCell>
                {tick(set, 'joins', JOINING.label, index > 0)}
                {parameters.map(({ name, label }) =>
                  tick(set, name, label, name !== 'shift' || showsDatumShift(set)),
                )}
              </TableRow>
            ))}
          </TableBody>
        </Table>
        <Box sx={{ pt: 1.5 }}>
          <Facts facts={[JOINING, ...parameters]} />
        </Box>
      </Panel>
    </Columns>
  );
}
