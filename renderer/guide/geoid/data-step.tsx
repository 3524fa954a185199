import {
  Alert,
  Box,
  MenuItem,
  Select,
  Table,
  TableBody,
  TableCell,
  TableHead,
  TableRow,
  Typography,
} from '@mui/material';
import { useState, type ReactNode } from 'react';
import { counted } from '../../../core/input-error.ts';
import { holdsHeights, type Role } from '../../../presentation/geoid-guide.ts';
import { ObservationMap } from '../../data/observation-map.tsx';
import { Panel } from '../../figures/panel.tsx';
import { ImportButton, Remark } from '../step-parts.tsx';
import type { GeoidGuide, TreatedSet } from './use-geoid-guide.ts';

const ROLES: Readonly<Record<Role, string>> = {
  used: 'Use it',
  control: 'Withhold as control',
  hybrid: 'Fit a hybrid surface',
  unused: 'Leave it out',
};

function WhatToImport({ button }: { button: ReactNode }): ReactNode {
  return (
    <Panel title="The project has no observations yet" sx={{ maxWidth: 720 }}>
      <Box sx={{ px: 1.5, pb: 1.5 }}>
        <Typography variant="body2" component="ul" sx={{ mt: 0, mb: 1.5, pl: 2.5, '& li': { mb: 0.5 } }}>
          <li>
            <b>Gravity:</b> a table of latitude, longitude, height and measured gravity or free-air anomaly in
            mGal. Deflections of the vertical serve too.
          </li>
          <li>
            <b>A global model:</b> an ICGEM file such as EGM2008. The built-in one is only for a first look.
          </li>
          <li>
            <b>Terrain,</b> if the ground is not flat: a grid of heights that reaches beyond the observations.
          </li>
          <li>
            <b>GNSS/levelling,</b> to check the geoid: a table of geoid heights or height anomalies in metres.
          </li>
        </Typography>
        {button}
      </Box>
    </Panel>
  );
}

export function DataStep({ guide }: { guide: GeoidGuide }): ReactNode {
  const { project, sets, treat } = guide;
  const [chosen, setChosen] = useState<number>();
  const button = <ImportButton guide={guide} isUrgent={sets.length === 0} />;
  if (sets.length === 0) return <WhatToImport button={button} />;

  const shown = sets.find(({ id }) => id === chosen) ?? sets[0];
  const assign = (set: TreatedSet, role: Role): void => {
    const former = role === 'hybrid' && sets.find((other) => other.role === 'hybrid');
    if (former) treat(former, { role: 'control' });
    treat(set, { role });
  };
  const row = (set: TreatedSet): ReactNode => (
    <TableRow
      key={set.id}
      hover
      selected={set === shown}
      onClick={() => setChosen(set.id)}
      onFocus={() => setChosen(set.id)}
      sx={{ cursor: 'pointer' }}
    >
      <TableCell sx={{ overflowWrap: 'anywhere' }}>
        {set.name}
        <Typography variant="caption" component="div" sx={{ color: 'text.secondary' }}>
          {counted(set.count, set.noun)}
          {set.kind !== 'grid' && ` · ${set.kind}`}
        </Typography>
      </TableCell>
      <TableCell sx={{ width: 190, pl: 0 }} onClick={(event) => event.stopPropagation()}>
        <Select
          size="small"
          fullWidth
          value={set.role}
          onChange={({ target }) => assign(set, target.value)}
          inputProps={{ 'aria-label': `Role of ${set.name}` }}
          sx={{ typography: 'body2' }}
        >
          {Object.entries(ROLES)
            .filter(([role]) => role !== 'hybrid' || holdsHeights(set))
            .map(([role, label]) => (
              <MenuItem key={role} value={role}>
                {label}
              </MenuItem>
            ))}
        </Select>
      </TableCell>
    </TableRow>
  );
  return (
    <>
      {!sets.some(({ role }) => role === 'used') && (
        <Alert severity="warning">Use at least one data set to go on.</Alert>
      )}
      <Box
        sx={{ display: 'grid', gap: 1.5, gridTemplateColumns: '390px minmax(0, 1fr)', alignItems: 'start' }}
      >
        <Panel title="Observations" remark="Click one to map it." actions={button}>
          <Table size="small">
            <TableHead>
              <TableRow>
                <TableCell>Data set</TableCell>
                <TableCell sx={{ pl: 0 }}>Role</TableCell>
              </TableRow>
            </TableHead>
            <TableBody>{sets.map(row)}</TableBody>
          </Table>
          <Box sx={{ p: 1.5 }}>
            <Remark>
              The fit does not see a control, so it shows how good the geoid is. A hybrid surface bends the
              finished geoid to one set of GNSS/levelling, for converting heights in its datum.
            </Remark>
          </Box>
        </Panel>
        <ObservationMap
          project={project.path}
          shown={shown}
          marked={sets.filter((set) => set !== shown && (set.role === 'control' || set.role === 'hybrid'))}
        />
      </Box>
    </>
  );
}
