import {
  NativeSelect,
  Table,
  TableBody,
  TableCell,
  TableContainer,
  TableHead,
  TableRow,
  Typography,
} from '@mui/material';
import type { ReactNode } from 'react';
import type { TableReading } from '../../core/formats/tables/table-options.ts';

const NOT_READ = 'not read';

/** A hidden copy of the chosen meaning makes room for it, since the kinds of height differ only in their last words. */
const FITTING = {
  '&::after': {
    content: 'attr(data-meaning)',
    display: 'block',
    height: 0,
    pr: 3.25,
    visibility: 'hidden',
    typography: 'body1',
    fontWeight: 600,
  },
};

interface ImportColumnsProps {
  readonly reading: TableReading;
  readonly badLines: ReadonlySet<number>;
  readonly onMeaning: (column: number, name: string) => void;
  readonly onUnit: (name: string, unit: string) => void;
}

/** The first rows as they stand in the file, under the meaning and unit of each column. */
export function ImportColumns({ reading, badLines, onMeaning, onUnit }: ImportColumnsProps): ReactNode {
  const labels = new Map(reading.choices.map(({ name, label }) => [name, label]));
  return (
    <TableContainer tabIndex={0} role="region" aria-label="First rows" sx={{ height: '100%' }}>
      <Table size="small" stickyHeader sx={{ whiteSpace: 'nowrap', '& td, & th': { px: 1 } }}>
        <TableHead>
          <TableRow sx={{ verticalAlign: 'top' }}>
            <TableCell>Line</TableCell>
            {reading.columns.map(({ heading, name, unit, units }, column) => (
              <TableCell key={column} data-meaning={labels.get(name ?? '') ?? NOT_READ} sx={FITTING}>
                <Typography variant="caption" component="div" sx={{ color: 'text.secondary' }}>
                  {heading || `Column ${column + 1}`}
                </Typography>
                <NativeSelect
                  value={name ?? 'skip'}
                  inputProps={{ 'aria-label': `Meaning of column ${column + 1}` }}
                  onChange={(event) => onMeaning(column, event.target.value)}
                  sx={{ display: 'flex', minWidth: 56, fontWeight: name ? 600 : 400 }}
                >
                  <option value="skip">{NOT_READ}</option>
                  {reading.choices.map((choice) => (
                    <option key={choice.name} value={choice.name}>
                      {choice.label}
                    </option>
                  ))}
                </NativeSelect>
                {name && units.length > 0 && (
                  <NativeSelect
                    value={unit}
                    inputProps={{ 'aria-label': `Unit of column ${column + 1}` }}
                    onChange={(event) => onUnit(name, event.target.value)}
                    sx={{ display: 'flex' }}
                  >
                    {unit === '' && <option value="">unknown</option>}
                    {units.map((symbol) => (
                      <option key={symbol}>{symbol}</option>
                    ))}
                  </NativeSelect>
                )}
              </TableCell>
            ))}
          </TableRow>
        </TableHead>
        <TableBody>
          {reading.rows.map(({ line, fields }) => (
            <TableRow key={line}>
              <TableCell sx={{ color: badLines.has(line) ? 'error.main' : 'text.secondary' }}>
                {badLines.has(line) ? `${line} bad` : line}
              </TableCell>
              {reading.columns.map(({ name }, column) => (
                <TableCell key={column} sx={{ color: name ? 'text.primary' : 'text.secondary' }}>
                  {fields[column]}
                </TableCell>
              ))}
            </TableRow>
          ))}
        </TableBody>
      </Table>
    </TableContainer>
  );
}
