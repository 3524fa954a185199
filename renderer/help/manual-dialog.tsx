import Close from '@mui/icons-material/Close';
import {
  Box,
  Dialog,
  DialogTitle,
  IconButton,
  ListItemButton,
  ListItemText,
  ListSubheader,
  Stack,
  TextField,
  type SxProps,
} from '@mui/material';
import { useQuery } from '@tanstack/react-query';
import { groups } from 'd3-array';
import { useState, type ReactNode } from 'react';
import { Pending } from '../shell/screen.tsx';
import type { ManualPage } from './manual-page.ts';
import { PageView, type Bookmark } from './page-view.tsx';

const GROUP_HEADING: SxProps = {
  mt: 1.5,
  lineHeight: 2,
  fontSize: 11,
  fontWeight: 700,
  textTransform: 'uppercase',
  bgcolor: 'transparent',
};

/** A link may lead to a page whose entry has scrolled out of the list's view. */
function reveal(entry: HTMLElement | null): void {
  entry?.scrollIntoView({ block: 'nearest' });
}

function mentions({ html }: ManualPage, words: string): boolean {
  return html
    .replace(/<[^>]*>/g, '')
    .replace(/\s+/g, ' ')
    .toLowerCase()
    .includes(words.trim().toLowerCase());
}

/** The manual opens again at the page that was read last. */
export function ManualDialog({ isOpen, onClose }: { isOpen: boolean; onClose: () => void }): ReactNode {
  const { data: pages, error } = useQuery({
    queryKey: ['manual'],
    queryFn: async () => (await (await fetch('/manual.json')).json()) as ManualPage[],
    enabled: isOpen,
  });
  const [bookmark, setBookmark] = useState<Bookmark>({});
  const [words, setWords] = useState('');
  const page = pages?.find(({ path }) => path === bookmark.page) ?? pages?.[0];
  const listed = pages?.filter((candidate) => mentions(candidate, words));
  return (
    <Dialog
      open={isOpen}
      onClose={onClose}
      fullWidth
      maxWidth="lg"
      transitionDuration={0}
      slotProps={{ paper: { sx: { height: '100%' } } }}
    >
      <Stack direction="row" sx={{ alignItems: 'center', pr: 1, borderBottom: 1, borderColor: 'divider' }}>
        <DialogTitle sx={{ flex: 1, py: 1, px: 2 }}>Manual</DialogTitle>
        <IconButton aria-label="Close the manual" onClick={onClose}>
          <Close fontSize="small" />
        </IconButton>
      </Stack>
      {page && listed ? (
        <Stack direction="row" sx={{ flex: 1, minHeight: 0 }}>
          <Box
            component="nav"
            aria-label="Pages"
            sx={{ width: 240, flexShrink: 0, overflowY: 'auto', borderRight: 1, borderColor: 'divider' }}
          >
            <Box sx={{ p: 1.5 }}>
              <TextField
                label="Pages that mention"
                value={words}
                helperText={listed.length === 0 && 'No page does.'}
                onChange={({ target }) => setWords(target.value)}
              />
            </Box>
            {groups(listed, ({ group }) => group).map(([group, members]) => (
              <Box key={group} role="group" aria-label={group || undefined}>
                {group && (
                  <ListSubheader component="div" disableSticky sx={GROUP_HEADING}>
                    {group}
                  </ListSubheader>
                )}
                {members.map(({ path, title }) => (
                  <ListItemButton
                    key={path}
                    ref={path === page.path ? reveal : undefined}
                    dense
                    selected={path === page.path}
                    aria-current={path === page.path && 'page'}
                    sx={{ py: 0 }}
                    onClick={() => setBookmark({ page: path })}
                  >
                    <ListItemText primary={title} />
                  </ListItemButton>
                ))}
              </Box>
            ))}
          </Box>
          <PageView key={page.path} page={page} bookmark={bookmark} onFollow={setBookmark} />
        </Stack>
      ) : (
        <Pending error={error} />
      )}
    </Dialog>
  );
}
