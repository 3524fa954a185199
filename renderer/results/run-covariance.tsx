import { Button } from '@mui/material';
import { createContext, use, useState, type ReactNode } from 'react';
import { valuesOf, type CovarianceValues, type Tuning } from '../../presentation/covariance-tuning.ts';
import type { CovarianceChart, Parts } from '../../presentation/figures.ts';
import { CovarianceView } from '../figures/covariance-view.tsx';

/** Opens the collocation form for the run on the screen. */
export const CollocateContext = createContext<((values: CovarianceValues) => void) | null>(null);

interface RunCovarianceProps {
  readonly charts: readonly CovarianceChart[];
  readonly parts: Parts;
}

function OneModel({ charts, parts, isFirst }: RunCovarianceProps & { isFirst: boolean }): ReactNode {
  const [tuning, setTuning] = useState<Tuning>({});
  const collocate = use(CollocateContext);
  return (
    <CovarianceView charts={charts} parts={parts} tuning={tuning} onTune={setTuning}>
      {collocate && isFirst && (
        <Button variant="outlined" onClick={() => collocate({ ...valuesOf(charts[0].curve), ...tuning })}>
          Collocate with these values
        </Button>
      )}
    </CovarianceView>
  );
}

/** Refitted steps have a model each. Only the first describes the reduced observations, and can start another run. */
export function RunCovariance({ charts, parts }: RunCovarianceProps): ReactNode {
  const models = Map.groupBy(charts, ({ curve }) => JSON.stringify(valuesOf(curve)));
  return [...models].map(([model, members], index) => (
    <OneModel key={model} charts={members} parts={parts} isFirst={index === 0} />
  ));
}
