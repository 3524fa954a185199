import { Button, Dialog, DialogActions, DialogContent, DialogContentText, DialogTitle } from '@mui/material';
import { createContext, use, useMemo, useState, type ReactNode } from 'react';
import { messageOf } from '../../core/input-error.ts';
import { refresh } from '../api.ts';

export interface Question {
  readonly title: string;
  readonly text: string;
  readonly action: string;
}

interface Notices {
  /** Makes a change, refreshes the window, and shows the error if it fails. An error with a topic stays until that topic succeeds. */
  readonly attempt: (change: () => Promise<unknown>, topic?: string) => Promise<void>;
  readonly confirm: (question: Question) => Promise<boolean>;
  /** A brief message goes away by itself. */
  readonly inform: (text: string, isBrief?: boolean) => void;
}

interface Shown {
  readonly error: { readonly text: string; readonly topic: string | undefined } | null;
  readonly news: { readonly text: string; readonly isBrief: boolean } | null;
  readonly dismissError: () => void;
  readonly dismissNews: () => void;
}

export const ShownNotices = createContext<Shown | null>(null);
const NoticeContext = createContext<Notices | null>(null);

export function useNotices(): Notices {
  return use(NoticeContext)!;
}

export function NoticeProvider({ children }: { children: ReactNode }): ReactNode {
  const [error, setError] = useState<Shown['error']>(null);
  const [news, setNews] = useState<Shown['news']>(null);
  const [asked, setAsked] = useState<(Question & { resolve: (answer: boolean) => void }) | null>(null);
  const notices = useMemo<Notices>(
    () => ({
      async attempt(change, topic) {
        try {
          await change();
          setError((old) => (old?.topic === undefined || old.topic === topic ? null : old));
        } catch (failure) {
          setError({ text: messageOf(failure), topic });
        }
        await refresh();
      },
      confirm: (question) => new Promise((resolve) => setAsked({ ...question, resolve })),
      inform: (text, isBrief = false) => setNews({ text, isBrief }),
    }),
    [],
  );
  const shown = useMemo<Shown>(
    () => ({ error, news, dismissError: () => setError(null), dismissNews: () => setNews(null) }),
    [error, news],
  );
  const answer = (isYes: boolean): void => {
    asked?.resolve(isYes);
    setAsked(null);
  };

  return (
    <NoticeContext value={notices}>
      <ShownNotices value={shown}>{children}</ShownNotices>
      {asked && (
        <Dialog open onClose={() => answer(false)} maxWidth="xs" fullWidth>
          <DialogTitle>{asked.title}</DialogTitle>
          <DialogContent>
            <DialogContentText sx={{ overflowWrap: 'anywhere' }}>{asked.text}</DialogContentText>
          </DialogContent>
          <DialogActions>
            <Button onClick={() => answer(false)}>Cancel</Button>
            <Button onClick={() => answer(true)} color="error" variant="contained">
              {asked.action}
            </Button>
          </DialogActions>
        </Dialog>
      )}
    </NoticeContext>
  );
}
