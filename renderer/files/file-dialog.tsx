import ArrowUpward from '@mui/icons-material/ArrowUpward';
import CheckBox from '@mui/icons-material/CheckBox';
import CheckBoxOutlineBlank from '@mui/icons-material/CheckBoxOutlineBlank';
import FolderOutlined from '@mui/icons-material/FolderOutlined';
import InsertDriveFileOutlined from '@mui/icons-material/InsertDriveFileOutlined';
import {
  Alert,
  Button,
  Dialog,
  DialogActions,
  DialogContent,
  DialogTitle,
  IconButton,
  List,
  ListItemButton,
  ListItemIcon,
  ListItemText,
  Stack,
  TextField,
  Typography,
} from '@mui/material';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useState, type ReactNode } from 'react';
import type { FileRequest } from '../../electron/bridge.ts';
import { api, queries } from '../api.ts';
import { useNotices, type Question } from '../shell/notices.tsx';

/** Adds the first extension to a name that has none of them. */
export function withExtension(path: string, extensions: readonly string[]): string {
  return extensions.length === 0 ||
    extensions.some((extension) => path.toLowerCase().endsWith(`.${extension}`))
    ? path
    : `${path}.${extensions[0]}`;
}

const isAbsolute = (path: string): boolean => /^(?:[\\/]|[A-Za-z]:)/.test(path);

/** Null unless the file at `path` was imported into the project. */
export async function questionOfOriginal(
  path: string,
  project: string | undefined,
): Promise<Question | null> {
  const original = project && (await api.files.original.query({ project, path }));
  if (!original) return null;
  return {
    title: 'Write over an imported file?',
    text: `${path} ${original}. It may be your only original, and writing over it cannot be undone.`,
    action: 'Write over it',
  };
}

/** The browser host's own file dialog: a page cannot learn paths from the browser's. */
export function FileDialog({
  request,
  project,
  onChoose,
}: {
  request: FileRequest;
  project: string | undefined;
  onChoose: (paths: string[]) => void;
}): ReactNode {
  const { title, mode, extensions } = request;
  const [folder, setFolder] = useState(request.folder ?? '.');
  const [typedFolder, setTypedFolder] = useState<string | null>(null);
  const [name, setName] = useState(request.name ?? '');
  const [ticked, setTicked] = useState<string[]>([]);
  const { confirm } = useNotices();
  const folderQuery = {
    queryKey: ['folder', folder],
    queryFn: () => api.files.list.query(folder),
    staleTime: 0,
  };
  const { data: listing, error } = useQuery({ ...folderQuery, placeholderData: keepPreviousData });

  const pathOf = (entry: string, within: typeof listing = listing): string =>
    isAbsolute(entry) || !within ? entry : within.folder.replace(/[\\/]?$/, within.separator) + entry;
  const enter = (path: string): void => {
    setFolder(path);
    setTypedFolder(null);
  };
  const click = (entry: string): void => {
    const path = pathOf(entry);
    if (mode === 'open-many')
      setTicked(ticked.includes(path) ? ticked.filter((other) => other !== path) : [...ticked, path]);
    else setName(entry);
  };
  const typed = name.trim() && (mode === 'save' ? withExtension(name.trim(), extensions) : name.trim());
  const hasChoice = ticked.length > 0 || typed !== '';
  const finish = async (): Promise<void> => {
    // A quick Enter comes before the folder's listing, and the name must not be looked for elsewhere.
    const within =
      typed && !isAbsolute(typed) ? await queries.ensureQueryData(folderQuery).catch(() => null) : undefined;
    if (within === null) return;
    const paths = [...ticked, ...(typed ? [pathOf(typed, within)] : [])];
    // A project is never replaced: creating one refuses, with its own message.
    const replaces =
      mode === 'save' && !extensions.includes('plumb') && (await api.files.exists.query(paths[0]));
    if (!replaces) return onChoose(paths);
    const plain = { title: 'Replace the file?', text: `${paths[0]} already exists.`, action: 'Replace' };
    // What cannot be written at all is refused by the job, with its own message.
    const original = await questionOfOriginal(paths[0], project).catch(() => null);
    if (await confirm(original ?? plain)) onChoose(paths);
  };
  const entries =
    listing?.entries.filter(
      (entry) => entry.isFolder || withExtension(entry.name, extensions) === entry.name,
    ) ?? [];
  const files = entries.flatMap((entry) => (entry.isFolder ? [] : pathOf(entry.name)));

  return (
    <Dialog open fullWidth onClose={() => onChoose([])}>
      <DialogTitle>{title}</DialogTitle>
      <DialogContent>
        <Stack spacing={1.5} sx={{ pt: 1 }}>
          <Stack direction="row" spacing={1} sx={{ alignItems: 'center' }}>
            <IconButton
              aria-label="Parent folder"
              onClick={() => enter(listing?.parent ?? request.folder ?? '.')}
            >
              <ArrowUpward fontSize="small" />
            </IconButton>
            <TextField
              label="Folder"
              value={typedFolder ?? listing?.folder ?? folder}
              onChange={(event) => setTypedFolder(event.target.value)}
              onBlur={() => typedFolder !== null && enter(typedFolder)}
              onKeyDown={(event) => event.key === 'Enter' && typedFolder !== null && enter(typedFolder)}
            />
          </Stack>
          <List
            component="div"
            sx={{ height: 300, overflowY: 'auto', border: 1, borderColor: 'divider', borderRadius: 1 }}
          >
            {error && (
              <Alert severity="error" sx={{ mx: 1 }}>
                {error.message}
              </Alert>
            )}
            {listing && entries.length === 0 && (
              <Typography variant="body2" sx={{ color: 'text.secondary', px: 2 }}>
                Nothing suitable in this folder.
              </Typography>
            )}
            {entries.map(({ name: entry, isFolder }) => (
              <ListItemButton
                key={entry}
                selected={entry === name}
                aria-pressed={mode === 'open-many' && !isFolder ? ticked.includes(pathOf(entry)) : undefined}
                onClick={() => (isFolder ? enter(pathOf(entry)) : click(entry))}
                onDoubleClick={() => !isFolder && mode === 'open' && onChoose([pathOf(entry)])}
                sx={{ py: 0 }}
              >
                <ListItemIcon>
                  {isFolder ? (
                    <FolderOutlined fontSize="small" color="primary" />
                  ) : mode === 'open-many' ? (
                    ticked.includes(pathOf(entry)) ? (
                      <CheckBox fontSize="small" color="primary" />
                    ) : (
                      <CheckBoxOutlineBlank fontSize="small" />
                    )
                  ) : (
                    <InsertDriveFileOutlined fontSize="small" />
                  )}
                </ListItemIcon>
                <ListItemText primary={entry} />
              </ListItemButton>
            ))}
          </List>
          <TextField
            label="File name"
            value={name}
            autoFocus
            onChange={(event) => setName(event.target.value)}
            onKeyDown={(event) => {
              if (event.key !== 'Enter') return;
              // The button that opened this dialog gets the focus back, and must not get the key too.
              event.preventDefault();
              if (hasChoice) void finish();
            }}
            helperText={
              mode === 'open-many'
                ? `${ticked.length} ticked. You can tick files in several folders.`
                : undefined
            }
          />
        </Stack>
      </DialogContent>
      <DialogActions>
        {mode === 'open-many' && files.length > 1 && (
          <Button sx={{ mr: 'auto' }} onClick={() => setTicked([...new Set([...ticked, ...files])])}>
            Tick all
          </Button>
        )}
        <Button onClick={() => onChoose([])}>Cancel</Button>
        <Button variant="contained" disabled={!hasChoice} onClick={() => void finish()}>
          {mode === 'save' ? 'Save' : 'Choose'}
        </Button>
      </DialogActions>
    </Dialog>
  );
}
