import { Box, InputAdornment, Slider, TextField } from '@mui/material';
import { useState, type ReactNode } from 'react';
import type { Field } from '../../project/methods/settings.ts';

interface NumberFieldProps {
  readonly field: Field;
  readonly value: number;
  readonly isAllowed: (value: number) => boolean;
  /** Which values are allowed, in words. */
  readonly rule: string;
  readonly onChange: (value: number) => void;
}

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

/** Passes on only what is allowed, and shows the value in force again when it is left. */
export function NumberField({ field, value, isAllowed, rule, onChange }: NumberFieldProps): ReactNode {
  const [typed, setTyped] = useState<string | null>(null);
  const isValid = (text: string): boolean =>
    text.trim() !== '' && Number.isFinite(Number(text)) && isAllowed(Number(text));
  const isWrong = typed !== null && !isValid(typed);
  return (
    <TextField
      label={field.label}
      title={field.help}
      value={typed ?? value}
      error={isWrong}
      helperText={isWrong && rule}
      onChange={({ target }) => {
        setTyped(target.value);
        if (isValid(target.value)) onChange(Number(target.value));
      }}
      onBlur={() => setTyped(null)}
      slotProps={{
        input: { endAdornment: field.unit && <InputAdornment position="end">{field.unit}</InputAdornment> },
      }}
    />
  );
}

/** A typed value, over a slider that spans `range` in equal ratios. */
export function LogSlider(props: NumberFieldProps & { range: readonly [number, number] }): ReactNode {
  const { field, value, range, onChange } = props;
  const [least, most] = range;
  return (
    <div>
      <NumberField {...props} />
      <Box sx={{ px: 1 }}>
        <Slider
          size="small"
          aria-label={field.label}
          aria-valuetext={`${rounded(value, 4)} ${field.unit ?? ''}`.trim()}
          min={0}
          max={1}
          step={0.005}
          shiftStep={0.1}
          value={Math.min(1, Math.max(0, Math.log(value / least) / Math.log(most / least)))}
          onChange={(_, share) =>
            onChange(Math.min(most, Math.max(least, rounded(least * (most / least) ** share, 3))))
          }
          sx={{ display: 'block' }}
        />
      </Box>
    </div>
  );
}
