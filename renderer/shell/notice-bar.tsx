import { Alert } from '@mui/material';
import { use, useEffect, type ReactNode } from 'react';
import { ShownNotices } from './notices.tsx';

const BRIEF_MILLISECONDS = 4000;
const STRIP = { borderRadius: 0, py: 0, flexShrink: 0, maxHeight: '25vh', overflowY: 'auto' } as const;

/** Notices take a strip of their own, so that they cover nothing. */
export function NoticeBar(): ReactNode {
  const { error, news, dismissError, dismissNews } = use(ShownNotices)!;
  useEffect(() => {
    const timer = news?.isBrief ? setTimeout(dismissNews, BRIEF_MILLISECONDS) : undefined;
    return () => clearTimeout(timer);
  }, [news, dismissNews]);
  return (
    <>
      {news && (
        <Alert severity="info" role="status" onClose={dismissNews} sx={STRIP}>
          {news.text}
        </Alert>
      )}
      {error && (
        <Alert severity="error" variant="filled" onClose={dismissError} sx={STRIP}>
          {error.text}
        </Alert>
      )}
    </>
  );
}
