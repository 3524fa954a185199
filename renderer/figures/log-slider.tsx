import { Box, InputAdornment, Slider } from '@mui/material';
import type { ReactNode } from 'react';
import { readNumber } from '../../core/formats/numbers.ts';
import type { Field } from '../../project/framework/settings.ts';
import { ParsedField } from './parsed-field.tsx';

interface NumberFieldProps {
  readonly field: Field;
  readonly value: number;
  readonly isAllowed: (value: number) => boolean;
  /** Which values are allowed, in words. */
  readonly rule: string;
  readonly onChange: (value: number) => void;
}

const rounded = (value: number, digits: number): number => Number(value.toPrecision(digits));

export function NumberField({ field, value, isAllowed, rule, onChange }: NumberFieldProps): ReactNode {
  const parse = (text: string): number => {
    const typed = readNumber(text, 'This');
    if (!isAllowed(typed)) throw new Error(rule);
    return typed;
  };
  return (
    <ParsedField
      label={field.label}
      title={field.help}
      value={value}
      format={String}
      parse={parse}
      onChange={onChange}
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
