import type { ReactNode } from 'react';
import type { Section } from '../../../presentation/figures.ts';
import { Headline } from '../../results/headline.tsx';
import { EstimateView } from '../../run-form/estimate-view.tsx';
import { useEstimate } from '../../run-form/use-estimate.ts';
import { Sections, sectionsNamed } from '../stage-results.tsx';
import { Columns, Missing, StepSettings } from '../step-parts.tsx';
import type { Guide } from '../use-guide.ts';
import type { Link } from './use-doppler-guide.ts';

interface AdjustmentStepProps extends Link {
  readonly guide: Guide;
  /** What the adjustment will do. */
  readonly text: string;
  /** The titles of the sections to show. The first stands beside the settings, and the others below. */
  readonly shows: readonly string[];
}

/** The list of all residuals stays in the full run. */
const withoutResiduals = (section: Section): Section => ({
  ...section,
  longTables: section.longTables?.filter((name) => name !== 'residuals'),
});

/** A result that is out of date stays on show, since its plots are where passes are excluded. */
export function AdjustmentStep({ guide, stage, of, fields, text, shows }: AdjustmentStepProps): ReactNode {
  const { run, failure } = stage;
  const estimate = useEstimate(stage.request, !stage.isRunning);
  const sections = (titles: readonly string[]): ReactNode =>
    run && (
      <Sections guide={guide} run={run} sections={sectionsNamed(run, ...titles).map(withoutResiduals)} />
    );
  return (
    <>
      <Columns
        side={
          <StepSettings
            contents={guide.contents}
            of={of}
            fields={fields}
            chosen={estimate.data?.chosen}
            fault={failure ?? estimate.error?.message}
          />
        }
      >
        {!(run && stage.isCurrent) && <Missing stage={stage} text={text} action="Run" />}
        {!stage.isCurrent && !failure && <EstimateView method={of.method} estimate={estimate} />}
        {run && <Headline run={run} />}
        {sections(shows.slice(0, 1))}
      </Columns>
      {sections(shows.slice(1))}
    </>
  );
}
