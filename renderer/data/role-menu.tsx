import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Role } from '../../core/formats/roles.ts';
import { api, type DatasetInfo } from '../api.ts';
import { IMPORT_KINDS } from '../files/import-kinds.ts';
import { runJob } from '../shell/jobs.tsx';
import { MenuButton } from '../shell/menu-button.tsx';
import { useNotices } from '../shell/notices.tsx';

/** Nothing, for data that suit only one role. */
export function RoleMenu({ project, dataset }: { project: string; dataset: DatasetInfo }): ReactNode {
  const { attempt } = useNotices();
  const { data } = useQuery({
    queryKey: ['roles', project, dataset.id],
    queryFn: () => api.dataset.roles.query({ project, dataset: dataset.id }),
  });
  if (!data || data.others.length === 0) return null;
  return (
    <MenuButton
      title={`Now: ${IMPORT_KINDS[data.role as Role].label}`}
      entries={data.others.map((role) => ({
        label: IMPORT_KINDS[role].label,
        group: 'Use these data as',
        act: () => void attempt(() => runJob({ kind: 'role', project, name: dataset.name, role })),
      }))}
    >
      Change role
    </MenuButton>
  );
}
