import type { Layout } from '../../project/api/user-files.ts';
import { api, queries, type About } from '../api.ts';

export function rememberLayout(change: Layout): void {
  queries.setQueryData<About>(
    ['about'],
    (about) => about && { ...about, layout: { ...about.layout, ...change } },
  );
  // The jobs panel already says when the host does not answer.
  api.keeping.rememberLayout.mutate(change).catch(() => undefined);
}
