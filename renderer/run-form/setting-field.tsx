import {
  Autocomplete,
  Box,
  Checkbox,
  FormControlLabel,
  FormHelperText,
  InputAdornment,
  MenuItem,
  TextField,
  Tooltip,
  type AutocompleteRenderInputParams,
} from '@mui/material';
import type { ReactNode } from 'react';
import type { Field } from '../../project/framework/settings.ts';
import { ListField } from './list-field.tsx';
import type { Notes } from './use-names.ts';

type SettingValue = string | number | boolean | undefined;

interface SettingFieldProps {
  readonly field: Field;
  readonly value: SettingValue;
  /** What the method would choose, once that is known. */
  readonly chosen: SettingValue;
  /** It takes the place of the help. */
  readonly error?: string;
  /** Names that the project offers for it. */
  readonly offers: readonly string[];
  readonly notes?: Notes;
  /** The help is then a tooltip. */
  readonly isCompact?: boolean;
  readonly onChange: (value: SettingValue) => void;
}

function Control({
  notes,
  isCompact,
  field,
  value,
  chosen,
  error,
  offers,
  onChange,
}: SettingFieldProps): ReactNode {
  const { label, help, unit, type, choices, automatic } = field;
  if (type === 'boolean') {
    // Where automatic is neither yes nor no, a third click leads back to it.
    const hasThird = (field.default ?? chosen) === undefined;
    return (
      <div>
        <Tooltip title={help} placement="left" describeChild>
          <FormControlLabel
            label={label}
            sx={{ ml: 0 }}
            control={
              <Checkbox
                size="small"
                sx={{ py: 0, pl: 0 }}
                checked={Boolean(value ?? field.default ?? chosen)}
                indeterminate={(value ?? field.default ?? chosen) === undefined}
                onChange={(_, checked) => onChange(hasThird && value === false ? undefined : checked)}
              />
            }
          />
        </Tooltip>
        {hasThird && (
          <FormHelperText>{value === undefined ? `Automatic: ${automatic}.` : help}</FormHelperText>
        )}
        {error && <FormHelperText error>{error}</FormHelperText>}
      </div>
    );
  }
  const text = String(value ?? '');
  const usual = automatic ?? String(field.default);
  const shared = {
    label,
    error: error !== undefined,
    helperText: error ?? (isCompact ? undefined : help),
    placeholder: String(chosen ?? usual),
    title: isCompact ? undefined : `Default: ${usual}`,
    fullWidth: true,
    sx: { '& input': { textOverflow: 'ellipsis' } },
  };
  if (choices) {
    return (
      <TextField
        {...shared}
        select
        value={String(value ?? field.default ?? '')}
        onChange={(event) => onChange(event.target.value || undefined)}
        slotProps={{ inputLabel: { shrink: true }, select: { displayEmpty: true } }}
      >
        {automatic && (
          <MenuItem value="">
            <Box component="span" sx={{ color: 'text.secondary' }}>
              {chosen === undefined ? automatic : `${String(chosen)} (automatic)`}
            </Box>
          </MenuItem>
        )}
        {choices.map((choice) => (
          <MenuItem key={choice} value={choice}>
            {choice}
          </MenuItem>
        ))}
      </TextField>
    );
  }
  const renderInput = (input: AutocompleteRenderInputParams): ReactNode => (
    <TextField
      {...input}
      {...shared}
      placeholder={text ? undefined : shared.placeholder}
      slotProps={{ ...input.slotProps, inputLabel: { ...input.slotProps.inputLabel, shrink: true } }}
    />
  );
  if (field.isList) {
    return (
      <ListField
        list={text}
        offers={offers}
        notes={notes}
        wholes={field.suggestions ?? []}
        onChange={(list) => onChange(list || undefined)}
        renderInput={renderInput}
      />
    );
  }
  if (field.source ?? field.runsOf ?? field.names ?? field.suggestions) {
    return (
      <Autocomplete
        freeSolo
        forcePopupIcon
        openOnFocus
        size="small"
        options={offers}
        filterOptions={(all) => all}
        inputValue={text}
        onInputChange={(_, typed, reason) =>
          (reason !== 'reset' || typed !== '') && onChange(typed || undefined)
        }
        renderInput={renderInput}
      />
    );
  }
  return (
    <TextField
      {...shared}
      value={text}
      onChange={(event) => onChange(event.target.value || undefined)}
      slotProps={{
        inputLabel: { shrink: true },
        input: { endAdornment: unit && <InputAdornment position="end">{unit}</InputAdornment> },
      }}
    />
  );
}

/** An empty field leaves the setting at its default, which the field then shows in grey. */
export function SettingField(props: SettingFieldProps): ReactNode {
  const { help, type, automatic, default: usual } = props.field;
  if (!props.isCompact || type === 'boolean') return <Control {...props} />;
  return (
    <Tooltip
      title={`${help} Default: ${automatic ?? usual}.`}
      placement="left"
      describeChild
      disableInteractive
    >
      <div>
        <Control {...props} />
      </div>
    </Tooltip>
  );
}
