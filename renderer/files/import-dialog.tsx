import {
  Button,
  Checkbox,
  Dialog,
  DialogActions,
  DialogContent,
  DialogTitle,
  FormControlLabel,
  Tab,
  Tabs,
} from '@mui/material';
import { useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import { counted, messageOf } from '../../core/input-error.ts';
import type { Overlap } from '../../project/operations/import-overlap.ts';
import { queries } from '../api.ts';
import { runJob } from '../shell/jobs.tsx';
import { optionsOf, previewQuery, type Choices, type ImportOptions } from './import-choices.ts';
import { fileNameOf, ImportFile } from './import-file.tsx';

interface ImportDialogProps {
  readonly project: string;
  readonly paths: string[];
  readonly onClose: () => void;
  readonly onDone: (dataset: number) => void;
}

/** Files of terrain that share a name become one data set. */
function tileChoices(own: Choices): Choices {
  return { ...own, as: 'terrain', name: own.name?.trim() || 'terrain' };
}

/** The import wizard: a page for each file. All of them are imported, or none. */
export function ImportDialog({ project, paths, onClose, onDone }: ImportDialogProps): ReactNode {
  const [choices, setChoices] = useState<Choices[]>(() => paths.map(() => ({})));
  const [current, setCurrent] = useState(0);
  const [seen, setSeen] = useState<ReadonlySet<number>>(new Set([0]));
  const [failure, setFailure] = useState<string | null>(null);
  // What the import itself has found, by the place of the file. The preview sees no large file whole, and no other file.
  const [found, setFound] = useState<Readonly<Record<number, Overlap | undefined>>>({});
  const [isBusy, setBusy] = useState(false);
  const [leaving] = useState(() => new AbortController());
  const [areTiles, setTiles] = useState(false);
  const { data: first } = useQuery({
    ...previewQuery(project, paths[0], paths, {}),
    enabled: paths.length > 1,
  });
  const mayBeTiles = ['terrain', 'grid'].includes(first?.sketch?.kind ?? '') && paths.length > 1;

  const joinTiles = (isOn: boolean): void => {
    const own = choices[current];
    setTiles(isOn);
    setChoices(paths.map(() => (isOn ? tileChoices(own) : { ...own, name: undefined })));
  };
  const show = (index: number): void => {
    setCurrent(index);
    setSeen(new Set([...seen, index]));
    setFailure(null);
  };
  const start = async (): Promise<void> => {
    setBusy(true);
    const options: ImportOptions[] = [];
    for (const [index, path] of paths.entries()) {
      const own = optionsOf(areTiles ? tileChoices(choices[index]) : choices[index]);
      const guess = own.as
        ? undefined
        : (await queries.fetchQuery(previewQuery(project, path, paths, choices[index]))).guess;
      if (guess && !seen.has(index)) {
        show(index);
        throw new Error(`What ${fileNameOf(path)} holds is a guess. Check it, then choose Import again.`);
      }
      options.push({ ...own, as: own.as ?? guess });
    }
    if (leaving.signal.aborted) return;
    const job = await runJob({ kind: 'import', project, paths, options }, leaving.signal);
    // Another import's wizard may be open by now. The jobs panel tells how this one ended.
    if (leaving.signal.aborted) return;
    if (job.state === 'failed') {
      const index = paths.findLastIndex((path) => job.message.startsWith(path));
      if (index >= 0) show(index);
      throw new Error(`${job.message} Nothing was imported.`);
    }
    const repeat = job.result?.repeat;
    if (repeat) {
      // Files that make one data set together share the first page's choice.
      const index = Math.max(
        0,
        paths.findLastIndex((path) => fileNameOf(path) === repeat.source),
      );
      show(index);
      setFound({ ...found, [index]: repeat.overlap });
      throw new Error('Nothing was imported yet. Choose what to do, then choose Import again.');
    }
    if (job.result?.dataset !== undefined) onDone(job.result.dataset);
    onClose();
  };
  const shareChoices = async (): Promise<void> => {
    const own = choices[current];
    const as = own.as ?? (await queries.fetchQuery(previewQuery(project, paths[current], paths, own))).guess;
    setChoices(choices.map(({ name }) => ({ ...own, as, name, isWhole: undefined })));
  };
  const cancel = (): void => {
    leaving.abort();
    onClose();
  };
  const report = (error: unknown): void => setFailure(messageOf(error));

  return (
    <Dialog
      open
      fullWidth
      maxWidth="xl"
      onClose={(_, reason) => !isBusy && reason === 'escapeKeyDown' && onClose()}
      slotProps={{ paper: { sx: { height: 820 } } }}
    >
      <DialogTitle sx={{ pb: 0.5 }}>
        Import {paths.length === 1 ? fileNameOf(paths[0]) : counted(paths.length, 'file')}
      </DialogTitle>
      <DialogContent sx={{ display: 'flex', flexDirection: 'column', gap: 1, pb: 0 }}>
        {paths.length > 1 && (
          <Tabs
            value={current}
            onChange={(_, index: number) => show(index)}
            variant="scrollable"
            aria-label="Files"
            sx={{ flexShrink: 0 }}
          >
            {paths.map((path) => (
              <Tab key={path} label={fileNameOf(path)} />
            ))}
          </Tabs>
        )}
        <ImportFile
          key={current}
          project={project}
          path={paths[current]}
          others={paths}
          found={found[current]}
          choices={choices[current]}
          failure={failure}
          onChange={(next) => {
            setChoices(areTiles ? paths.map(() => next) : choices.with(current, next));
            setFailure(null);
            if (!next.remedy) setFound({ ...found, [current]: undefined });
          }}
        />
      </DialogContent>
      <DialogActions>
        {mayBeTiles && (
          <FormControlLabel
            label="Tiles of one terrain model"
            sx={{ ml: 1, mr: areTiles ? 'auto' : 1 }}
            control={<Checkbox size="small" checked={areTiles} onChange={(_, isOn) => joinTiles(isOn)} />}
          />
        )}
        {paths.length > 1 && !areTiles && (
          <Button sx={{ mr: 'auto' }} onClick={() => void shareChoices().catch(report)}>
            Read all files like this one
          </Button>
        )}
        <Button onClick={cancel}>Cancel</Button>
        <Button
          variant="contained"
          loading={isBusy}
          onClick={() =>
            void start()
              .catch(report)
              .finally(() => setBusy(false))
          }
        >
          Import
        </Button>
      </DialogActions>
    </Dialog>
  );
}
