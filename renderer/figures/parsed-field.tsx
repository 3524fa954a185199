import { TextField, type TextFieldProps } from '@mui/material';
import { useState, type ReactNode } from 'react';
import { messageOf } from '../../core/input-error.ts';

type ParsedFieldProps<Value> = Omit<TextFieldProps, 'value' | 'onChange'> & {
  /** The value in force. */
  readonly value: Value;
  readonly format: (value: Value) => string;
  /** Throws with the cause if the text is not allowed. */
  readonly parse: (text: string) => Value;
  readonly onChange: (value: Value) => void;
};

/**
 * Passes on each allowed text as it is typed. A wrong one stays in sight with its cause, and brings back
 * the value from before the typing, since its first few characters were not what was meant.
 */
export function ParsedField<Value>({
  value,
  format,
  parse,
  onChange,
  ...field
}: ParsedFieldProps<Value>): ReactNode {
  const [typing, setTyping] = useState<{ text: string; before: Value; error?: string } | null>(null);
  const [isFocused, setFocused] = useState(false);
  // Something else, such as a slider, has set the value since.
  if (typing && !isFocused && format(typing.before) !== format(value)) setTyping(null);
  const type = (text: string): void => {
    const before = typing?.before ?? value;
    try {
      onChange(parse(text));
      setTyping({ text, before });
    } catch (error) {
      if (format(before) !== format(value)) onChange(before);
      setTyping({ text, before, error: messageOf(error) });
    }
  };
  return (
    <TextField
      {...field}
      value={typing?.text ?? format(value)}
      error={typing?.error !== undefined}
      helperText={typing?.error}
      onChange={({ target }) => type(target.value)}
      onKeyDown={({ key }) => key === 'Escape' && setTyping(null)}
      onFocus={() => setFocused(true)}
      onBlur={() => {
        setFocused(false);
        if (!typing?.error) setTyping(null);
      }}
    />
  );
}
