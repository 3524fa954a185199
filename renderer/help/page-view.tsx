import { Box, type SxProps } from '@mui/material';
import { useEffect, useMemo, useRef, type MouseEvent, type ReactNode } from 'react';
import type { ManualPage } from './manual-page.ts';

export interface Bookmark {
  readonly page?: string;
  readonly anchor?: string;
}

const PROSE: SxProps = {
  flex: 1,
  overflow: 'auto',
  px: 4,
  pb: 4,
  fontSize: 14,
  lineHeight: 1.55,
  '& h1': { fontSize: 24 },
  '& h2': { fontSize: 18, mt: 3.5, mb: 1 },
  '& h3': { fontSize: 15, mt: 2.5, mb: 1 },
  '& :is(h1, h2, h3)': { outline: 0, scrollMarginTop: 12 },
  '& a': { color: 'primary.main' },
  '& img': { maxWidth: '100%', border: 1, borderColor: 'divider', borderRadius: 1 },
  '& code': { fontSize: '0.9em' },
  // A line would otherwise break between a flag and its hyphens.
  '& :not(pre, a) > code': { display: 'inline-block' },
  '& pre': { p: 1.5, borderRadius: 1, bgcolor: 'background.default', whiteSpace: 'pre-wrap' },
  '& table': { borderCollapse: 'collapse', fontSize: 13, my: 1.5 },
  '& :is(th, td)': {
    px: 1,
    py: 0.5,
    textAlign: 'left',
    verticalAlign: 'top',
    borderBottom: 1,
    borderColor: 'divider',
  },
  '& th': { bgcolor: 'background.default' },
};

interface PageViewProps {
  readonly page: ManualPage;
  readonly bookmark: Bookmark;
  readonly onFollow: (bookmark: Bookmark) => void;
}

export function PageView({ page, bookmark, onFollow }: PageViewProps): ReactNode {
  const article = useRef<HTMLElement>(null);
  // The markup comes from the build, never from a project.
  const markup = useMemo(() => ({ __html: page.html }), [page]);
  useEffect(() => {
    if (bookmark.anchor === undefined) return;
    const heading =
      document.getElementById(`manual-${bookmark.anchor}`) ?? article.current!.querySelector('h1');
    // Pictures above the heading move it as they load.
    const pictures = [...article.current!.querySelectorAll('img')].map((picture) => picture.decode());
    void Promise.allSettled(pictures).then(() => {
      heading?.scrollIntoView();
      heading?.focus();
    });
  }, [bookmark]);
  const follow = (event: MouseEvent): void => {
    const link = (event.target as Element).closest('a');
    if (!link?.dataset.page) return;
    event.preventDefault();
    onFollow({ page: link.dataset.page, anchor: link.dataset.anchor });
  };
  return (
    <Box
      ref={article}
      component="article"
      aria-label={page.title}
      tabIndex={0}
      sx={PROSE}
      onClick={follow}
      dangerouslySetInnerHTML={markup}
    />
  );
}
