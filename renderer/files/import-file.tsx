import { Alert, Button, Checkbox, FormControlLabel, LinearProgress, Stack, Typography } from '@mui/material';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import { counted } from '../../core/input-error.ts';
import type { Overlap } from '../../project/operations/import-overlap.ts';
import type { Preview } from '../../project/operations/preview.ts';
import { following, previewQuery, type Choices } from './import-choices.ts';
import { ImportFormats } from './import-formats.tsx';
import { namingControls } from './import-labels.ts';
import { ImportOverlap, withoutJoining } from './import-overlap.tsx';
import { ImportPreview } from './import-preview.tsx';
import { ImportSettings } from './import-settings.tsx';

const PAUSE_MILLISECONDS = 200;

export const fileNameOf = (path: string): string => path.replace(/.*[\\/]/, '');

function summaryOf({ format, sketch, linesRead }: Preview): string {
  const what = format === 'table' ? 'A plain table' : (format ?? 'Not readable');
  if (linesRead === 0) return `${what}. The file is large, and has not been read yet.`;
  const part = linesRead ? ` in its first ${counted(linesRead, 'line')}` : '';
  return sketch ? `${what}: ${sketch.size}${part}.` : `${what}${part && `, with a fault${part}`}.`;
}

function problemOf(path: string, { fault, omitted }: Preview, { skipBad }: Choices): string | undefined {
  const bad = skipBad ? undefined : omitted.find(({ isBad }) => isBad);
  const problem = fault ?? (bad && `line ${bad.line}: ${bad.reason}`);
  return problem && `${fileNameOf(path)}${problem.startsWith('line ') ? ',' : ':'} ${problem}`;
}

function isUnknown({ format = 'table', fault, reading }: Preview): boolean {
  return format === 'table' && fault !== undefined && !reading?.columns.some(({ name }) => name);
}

function labelOfSkipping({ reading, linesRead, badCount }: Preview): string {
  // A set of elements with a wrong checksum is read unchecked if no checksum of its file is right.
  if (!reading) return `Go on despite ${counted(badCount, 'bad record')}`;
  return `Leave out ${linesRead === undefined ? counted(badCount, 'bad row') : 'any bad rows'}`;
}

interface ImportFileProps {
  readonly project: string;
  readonly path: string;
  /** All the files of the import. */
  readonly others: string[];
  /** What the last attempt to import has found in the project. */
  readonly found: Overlap | undefined;
  readonly choices: Choices;
  /** Why the last attempt to import failed. */
  readonly failure: string | null;
  readonly onChange: (choices: Choices) => void;
}

/** One file's page of the wizard. */
export function ImportFile({
  project,
  path,
  others,
  found,
  choices,
  failure,
  onChange,
}: ImportFileProps): ReactNode {
  // Typing must not start a reading for each key.
  const [settled, setSettled] = useState(choices);
  useEffect(() => {
    const timer = setTimeout(() => setSettled(choices), PAUSE_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [choices]);
  const {
    data: preview,
    error,
    isFetching,
  } = useQuery({ ...previewQuery(project, path, others, settled), placeholderData: keepPreviousData });
  const problem = failure ?? error?.message ?? (preview && problemOf(path, preview, choices));
  // Any other change goes back to the quick preview.
  const change = (next: Choices): void => onChange({ ...withoutJoining(choices, next), isWhole: undefined });
  const overlap = found ?? preview?.overlap;
  const isBehind = isFetching || settled !== choices;

  return (
    <Stack direction="row" spacing={2} sx={{ flex: 1, minHeight: 0 }}>
      <ImportSettings choices={choices} preview={preview} onChange={change} />
      <Stack spacing={1} aria-busy={isBehind} sx={{ flex: 1, minWidth: 0 }}>
        <Stack direction="row" spacing={2} sx={{ alignItems: 'center', minHeight: 38 }}>
          <Typography role="status" sx={{ flex: 1, fontWeight: 600 }}>
            {preview ? summaryOf(preview) : isFetching && 'Reading…'}
          </Typography>
          {preview?.linesRead !== undefined && (
            <Button loading={choices.isWhole} onClick={() => onChange({ ...choices, isWhole: true })}>
              Check the whole file
            </Button>
          )}
          {preview &&
            (preview.badCount > 0 ||
              choices.skipBad ||
              (preview.reading && preview.linesRead !== undefined)) && (
              <FormControlLabel
                label={labelOfSkipping(preview)}
                control={
                  <Checkbox
                    size="small"
                    checked={choices.skipBad ?? false}
                    onChange={(_, isOn) => onChange({ ...choices, skipBad: isOn || undefined })}
                  />
                }
              />
            )}
        </Stack>
        <LinearProgress
          aria-label="Reading the file"
          sx={{ flexShrink: 0, height: 2, visibility: isBehind ? 'visible' : 'hidden' }}
        />
        {problem && <Alert severity="error">{namingControls(problem)}</Alert>}
        {preview && isUnknown(preview) && <ImportFormats isOpen={!preview.reading} />}
        {overlap && <ImportOverlap overlap={overlap} choices={choices} onChange={onChange} />}
        {preview && (
          <ImportPreview preview={following(preview, choices)} choices={choices} onChange={change} />
        )}
      </Stack>
    </Stack>
  );
}
