import {
  Button,
  Dialog,
  DialogActions,
  DialogContent,
  DialogTitle,
  FormControlLabel,
  Radio,
  RadioGroup,
  TextField,
} from '@mui/material';
import { useState, type ReactNode } from 'react';
import { readNumber } from '../../core/formats/numbers.ts';
import { messageOf } from '../../core/input-error.ts';

const LAYOUTS = [
  ['1640', '1640 blocks of 5°, as in Morrison 1977. Use these for real data.'],
  ['410', '410 blocks of 10°'],
  ['104', '104 blocks of 20°, as in Witte 1971'],
  ['size', 'Another size'],
];

export function BlocksDialog({
  onClose,
  onChoose,
}: {
  onClose: () => void;
  onChoose: (layout: string) => void;
}): ReactNode {
  const [layout, setLayout] = useState('1640');
  const [size, setSize] = useState('7.5');
  const [failure, setFailure] = useState<string | null>(null);
  const add = (): void => {
    try {
      onChoose(layout === 'size' ? `${readNumber(size, 'The size')}deg` : layout);
      onClose();
    } catch (error) {
      setFailure(messageOf(error));
    }
  };
  return (
    <Dialog open onClose={onClose}>
      <DialogTitle>Add equal-area blocks</DialogTitle>
      <DialogContent>
        <RadioGroup value={layout} onChange={(_, value) => setLayout(value)}>
          {LAYOUTS.map(([value, label]) => (
            <FormControlLabel key={value} value={value} label={label} control={<Radio size="small" />} />
          ))}
        </RadioGroup>
        <TextField
          label="Size (°)"
          error={layout === 'size' && failure !== null}
          helperText={layout === 'size' ? (failure ?? 'From 2.5 to 60.') : ' '}
          disabled={layout !== 'size'}
          value={size}
          onChange={(event) => {
            setSize(event.target.value);
            setFailure(null);
          }}
          sx={{ mt: 1 }}
        />
      </DialogContent>
      <DialogActions>
        <Button onClick={onClose}>Cancel</Button>
        <Button variant="contained" onClick={add}>
          Add
        </Button>
      </DialogActions>
    </Dialog>
  );
}
