import { Autocomplete, Box, createFilterOptions, type AutocompleteRenderInputParams } from '@mui/material';
import { useState, type ReactNode } from 'react';
import type { Notes } from './use-names.ts';

interface ListFieldProps {
  /** The names, with commas between them. */
  readonly list: string;
  readonly offers: readonly string[];
  readonly notes?: Notes;
  /** Each of these, such as "none", stands for the whole list. */
  readonly wholes: readonly string[];
  readonly onChange: (list: string) => void;
  readonly renderInput: (input: AutocompleteRenderInputParams) => ReactNode;
}

/** A catalogue has tens of thousands of satellites, which typing narrows down. */
const MOST_OPTIONS = 300;

/** What is being typed is part of the list from its first character, so it cannot be left behind. */
export function ListField({ list, offers, notes, wholes, onChange, renderInput }: ListFieldProps): ReactNode {
  const [typing, setTyping] = useState<{ text: string; chips: string[] } | null>(null);
  const chips =
    typing?.chips ??
    list
      .split(',')
      .map((entry) => entry.trim())
      .filter(Boolean);
  const change = (next: string[], text: string): void => {
    const entries = [...new Set([...next, text.trim()])].filter(Boolean);
    const isWhole = wholes.includes(entries.at(-1) ?? '');
    onChange((isWhole ? entries.slice(-1) : entries.filter((entry) => !wholes.includes(entry))).join(','));
    setTyping(text ? { text, chips: next } : null);
  };
  return (
    <Autocomplete
      multiple
      freeSolo
      filterSelectedOptions
      forcePopupIcon
      openOnFocus
      size="small"
      options={offers}
      filterOptions={createFilterOptions<string>({
        limit: MOST_OPTIONS,
        stringify: (name) => `${name} ${notes?.get(name) ?? ''}`,
      })}
      renderOption={({ key, ...option }, name) => (
        <li key={key} {...option}>
          {name}
          {notes?.get(name) !== name && (
            <Box component="span" sx={{ ml: 1, color: 'text.secondary' }}>
              {notes?.get(name)}
            </Box>
          )}
        </li>
      )}
      value={chips}
      inputValue={typing?.text ?? ''}
      onInputChange={(_, text, reason) => reason === 'input' && change(chips, text)}
      onChange={(_, next, reason) => change(next, reason === 'removeOption' ? (typing?.text ?? '') : '')}
      onBlur={() => setTyping(null)}
      renderInput={renderInput}
    />
  );
}
