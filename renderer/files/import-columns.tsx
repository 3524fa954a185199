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

interface ImportColumnsProps {
  readonly reading: TableReading;
  readonly badLines: ReadonlySet<number>;
  readonly onMeaning: (column: number, name: string) => void;
  readonly onUnit: (name: string, unit: string) => void;
}

/** The first rows as they stand in the file, under the meaning and unit of each column. */
export function ImportColumns({ reading, badLines, onMeaning, onUnit }: ImportColumnsProps): ReactNode {
  return (
    <TableContainer tabIndex={0} role="region" aria-label="First rows" sx={{ height: '100%' }}>
      <Table size="small" stickyHeader sx={{ whiteSpace: 'nowrap', '& td, & th': { px: 1 } }}>
        <TableHead>
          <TableRow sx={{ verticalAlign: 'top' }}>
            <TableCell>Line</TableCell>
            {reading.columns.map(({ heading, name, unit, units }, column) => (
              <TableCell key={column}>
                <Typography variant="caption" component="div" sx={{ color: 'text.secondary' }}>
                  {heading || `Column ${column + 1}`}
                </Typography>
                <NativeSelect
                  value={name ?? 'skip'}
                  inputProps={{ 'aria-label': `Meaning of column ${column + 1}` }}
                  onChange={(event) => onMeaning(column, event.target.value)}
                  sx={{ display: 'flex', minWidth: 84, fontWeight: name ? 600 : 400 }}
                >
                  <option value="skip">not read</option>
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
