import { Alert, Button } from '@mui/material';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import type { Draft } from '../run-form/run-form.tsx';
import { canRun } from './surface-drafts.ts';

interface DifferenceOfferProps {
  readonly project: string;
  readonly draft: Draft;
  readonly onForm: (draft: Draft) => void;
}

/** Nothing for surfaces that cannot be subtracted, such as those in different units or places. */
export function DifferenceOffer({ project, draft, onForm }: DifferenceOfferProps): ReactNode {
  const { data } = useQuery({ queryKey: ['can-run', project, draft], queryFn: () => canRun(project, draft) });
  if (data === false) return null;
  return (
    <Alert severity="info" action={<Button onClick={() => onForm(draft)}>Map the difference</Button>}>
      Both runs give a surface. A comparison subtracts them, and fits each to GNSS/levelling.
    </Alert>
  );
}
