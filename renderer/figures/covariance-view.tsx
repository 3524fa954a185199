import { Box, Button, MenuItem, Stack, TextField } from '@mui/material';
import { useDeferredValue, useMemo, type ReactNode } from 'react';
import { tunedCurve, tuningRanges, valuesOf, type Tuning } from '../../presentation/covariance-tuning.ts';
import type { CovarianceChart, Parts } from '../../presentation/figures.ts';
import type { Table } from '../../presentation/table.ts';
import type { Field } from '../../project/framework/settings.ts';
import { useFields } from '../api.ts';
import { ChartView } from './chart-view.tsx';
import { LogSlider, NumberField } from './log-slider.tsx';
import { Panel } from './panel.tsx';

interface CovarianceViewProps {
  /** The charts show several data sets under one model. */
  readonly charts: readonly CovarianceChart[];
  readonly parts: Parts;
  readonly tuning: Tuning;
  readonly onTune: (tuning: Tuning) => void;
  /** Shown below the sliders. */
  readonly children?: ReactNode;
}

const MOST_B = 100;

function Sliders({ charts: [{ curve }], tuning, onTune, children }: CovarianceViewProps): ReactNode {
  const fields = useFields('collocation');
  const field = (name: keyof Tuning): Field => fields.find((candidate) => candidate.name === name)!;
  const values = { ...valuesOf(curve), ...tuning };
  const ranges = tuningRanges(curve);
  const [leastDepth, mostDepth] = ranges.depth;
  const slider = (
    name: keyof typeof ranges,
    isAllowed: (value: number) => boolean,
    rule: string,
  ): ReactNode => (
    <LogSlider
      field={field(name)}
      value={values[name]}
      range={ranges[name]}
      isAllowed={isAllowed}
      rule={rule}
      onChange={(value) => onTune({ ...tuning, [name]: value })}
    />
  );
  const model = field('covarianceModel');
  const isMoved = Object.keys(tuning).length > 0;
  return (
    <Panel
      title="Model"
      remark={isMoved ? 'As you set it' : 'As in the run'}
      actions={
        <Button disabled={!isMoved} onClick={() => onTune({})}>
          Reset
        </Button>
      }
    >
      <Stack spacing={1} sx={{ px: 1.5, pt: 1, pb: 1.5 }}>
        {slider('variance', (value) => value > 0, 'A number above 0.')}
        {slider(
          'depth',
          (value) => value >= leastDepth && value <= mostDepth,
          `From ${leastDepth} to ${mostDepth}.`,
        )}
        {curve.lowDegrees.some(Boolean) && slider('factor', (value) => value >= 0, 'A number, 0 or more.')}
        <Box sx={{ display: 'grid', gridTemplateColumns: '2fr 1fr', gap: 1, pt: 0.5 }}>
          <TextField
            select
            label={model.label}
            title={model.help}
            value={values.covarianceModel}
            onChange={({ target }) => onTune({ ...tuning, covarianceModel: target.value })}
          >
            {model.choices!.map((choice) => (
              <MenuItem key={choice} value={choice}>
                {choice}
              </MenuItem>
            ))}
          </TextField>
          {values.covarianceModel === '3' && (
            <NumberField
              field={field('b')}
              value={values.b}
              isAllowed={(value) => Number.isInteger(value) && value >= 1 && value <= MOST_B}
              rule={`Whole, 1 to ${MOST_B}.`}
              onChange={(b) => onTune({ ...tuning, b })}
            />
          )}
        </Box>
        {children}
      </Stack>
    </Panel>
  );
}

/** Empirical covariances, with a model's curve that follows the sliders. */
export function CovarianceView(props: CovarianceViewProps): ReactNode {
  const { charts, parts } = props;
  const tuning = useDeferredValue(props.tuning);
  const [first, ...others] = useMemo(
    () =>
      charts.map((chart) => (
        <ChartView
          key={chart.table}
          chart={{ ...chart, curve: tunedCurve(chart.curve, tuning) }}
          table={parts.get(chart.table) as Table}
        />
      )),
    [charts, parts, tuning],
  );
  return (
    <Stack spacing={1.5} sx={{ gridColumn: '1 / -1' }}>
      <Box sx={{ display: 'grid', gap: 1.5, gridTemplateColumns: 'minmax(0, 1fr) 270px' }}>
        {first}
        <Sliders {...props} />
      </Box>
      {others.length > 0 && (
        <Box sx={{ display: 'grid', gap: 1.5, gridTemplateColumns: 'repeat(auto-fit, minmax(300px, 1fr))' }}>
          {others}
        </Box>
      )}
    </Stack>
  );
}
