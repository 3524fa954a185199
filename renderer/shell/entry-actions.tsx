import { Button, Dialog, DialogActions, DialogContent, DialogTitle, TextField } from '@mui/material';
import { useState, type ReactNode, type SubmitEvent } from 'react';
import { messageOf } from '../../core/input-error.ts';
import { api, refresh } from '../api.ts';
import { useNotices } from './notices.tsx';

/** A run or a data set. */
interface Entry {
  readonly project: string;
  readonly name: string;
}

function RenameDialog({ project, name, onClose }: Entry & { onClose: () => void }): ReactNode {
  const [wanted, setWanted] = useState(name);
  const [error, setError] = useState<string | null>(null);
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    api.keeping.rename.mutate({ project, name, wanted }).then(
      () => refresh().then(onClose),
      (failure: unknown) => setError(messageOf(failure)),
    );
  };
  return (
    <Dialog open onClose={onClose} maxWidth="xs" fullWidth>
      <form onSubmit={submit}>
        <DialogTitle>Rename {name}</DialogTitle>
        <DialogContent>
          <TextField
            autoFocus
            label="Name"
            margin="dense"
            value={wanted}
            error={error !== null}
            helperText={error}
            onFocus={({ target }) => target.select()}
            onChange={({ target }) => setWanted(target.value)}
          />
        </DialogContent>
        <DialogActions>
          <Button onClick={onClose}>Cancel</Button>
          <Button type="submit" variant="contained">
            Rename
          </Button>
        </DialogActions>
      </form>
    </Dialog>
  );
}

/** The buttons that rename and remove. `verb` labels the second, and `effect` says what it does. */
export function EntryActions({
  project,
  name,
  verb,
  effect,
}: Entry & { verb: string; effect: string }): ReactNode {
  const [isRenaming, setRenaming] = useState(false);
  const { attempt, confirm } = useNotices();
  const remove = async (): Promise<void> => {
    if (await confirm({ title: `${verb} ${name}?`, text: `${effect} You can undo this.`, action: verb }))
      await api.keeping.remove.mutate({ project, name });
  };
  return (
    <>
      <Button onClick={() => setRenaming(true)}>Rename</Button>
      <Button color="error" onClick={() => void attempt(remove)}>
        {verb}
      </Button>
      {isRenaming && <RenameDialog project={project} name={name} onClose={() => setRenaming(false)} />}
    </>
  );
}
