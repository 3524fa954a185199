import type { ReactNode } from 'react';
import type { Section } from '../../../presentation/figures.ts';
import type { RunInfo } from '../../api.ts';
import { Headline } from '../../results/headline.tsx';
import { RunOutputs, Sections, sectionsNamed } from '../stage-results.tsx';
import { Missing } from '../step-parts.tsx';
import { StaleFit } from './geoid-parts.tsx';
import type { GeoidGuide } from './use-geoid-guide.ts';

/** The maps of the result, then how it fares. The lists of all points stay in the full run. */
function findingsOf(run: RunInfo): Section[] {
  return sectionsNamed(run, 'Prediction', 'Control', 'Check', 'Hybrid surface').map((section) => ({
    ...section,
    tables: section.title === 'Prediction' ? [] : section.tables.filter((name) => name !== 'control'),
    longTables: [],
  }));
}

/** A result that is out of date stays on show, since its table is where points are unticked. */
export function CheckStep({ guide }: { guide: GeoidGuide }): ReactNode {
  const { result } = guide;
  const { run } = result;
  return (
    <>
      {run && result.isCurrent ? (
        <RunOutputs guide={guide} run={run} />
      ) : (
        <>
          <Missing
            stage={result}
            text="There is nothing to check until the prediction has run."
            action="Run"
          />
          <StaleFit guide={guide} />
        </>
      )}
      {run && <Headline run={run} />}
      {run && <Sections guide={guide} run={run} sections={findingsOf(run)} tablesFirst />}
    </>
  );
}
