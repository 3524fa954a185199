import { Autocomplete, ListItemText, TextField } from '@mui/material';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { FoundSystem } from '../../core/systems/search.ts';
import { api } from '../api.ts';
import { FIELD_LABELS } from './import-labels.ts';

/** Anything longer is a definition, and no search. */
const LONGEST_SEARCH = 100;

const textOf = (choice: FoundSystem | string): string =>
  typeof choice === 'string' ? choice : `EPSG:${choice.code}`;

interface SystemFieldProps {
  readonly value: string | undefined;
  /** Shown until a system is chosen. */
  readonly help: string;
  readonly onChange: (system: string | undefined) => void;
}

/** Searches EPSG's systems by code, name or area. It also takes WKT or a PROJ string. */
export function SystemField({ value = '', help, onChange }: SystemFieldProps): ReactNode {
  const [typed, setTyped] = useState(value);
  const { data: found = [] } = useQuery({
    queryKey: ['systems', typed],
    queryFn: () => (typed && typed.length < LONGEST_SEARCH ? api.data.systems.query(typed) : []),
    placeholderData: keepPreviousData,
  });
  const chosen = found.find((system) => textOf(system) === value);
  return (
    <Autocomplete<FoundSystem, false, false, true>
      freeSolo
      size="small"
      options={found}
      value={value || null}
      inputValue={typed}
      filterOptions={(all) => all}
      getOptionLabel={textOf}
      onInputChange={(_, text) => setTyped(text)}
      onChange={(_, choice) => onChange(choice ? textOf(choice) : undefined)}
      onBlur={() => typed !== value && onChange(typed.trim() || undefined)}
      slotProps={{ popper: { placement: 'bottom-start', style: { width: 440 } } }}
      renderOption={({ key, ...props }, system) => (
        <li key={key} {...props}>
          <ListItemText primary={system.name} secondary={`${textOf(system)} · ${system.area}`} />
        </li>
      )}
      renderInput={(input) => (
        <TextField {...input} label={FIELD_LABELS.crs} helperText={chosen?.name ?? help} />
      )}
    />
  );
}
