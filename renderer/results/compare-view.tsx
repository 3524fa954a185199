import { Box, Stack, Table, TableBody, TableCell, TableHead, TableRow, Typography } from '@mui/material';
import type { ReactNode } from 'react';
import { compareFacts, compareValues, type ComparedRow } from '../../presentation/comparison.ts';
import { partsOf, type Fact, type Section } from '../../presentation/figures.ts';
import { rowCount } from '../../presentation/table.ts';
import { usedSettings } from '../../presentation/used-settings.ts';
import { useFields, useParts, useRun, type ProjectContents, type RunInfo } from '../api.ts';
import { Panel } from '../figures/panel.tsx';
import { ProfileContext } from '../figures/profile-view.tsx';
import type { Draft } from '../run-form/run-form.tsx';
import { Pending } from '../shell/screen.tsx';
import { Figures } from './section-view.tsx';
import { canRun, differenceDraft, profileDraft } from './surface-drafts.ts';
import { TablePanel } from './table-panel.tsx';

function Rows({
  title,
  remark,
  names,
  rows,
}: {
  title: string;
  remark?: string;
  names: string[];
  rows: ComparedRow[];
}): ReactNode {
  return (
    <Panel title={title} remark={rows.length > 0 ? remark : 'None'}>
      {rows.length > 0 && (
        <Table
          size="small"
          aria-label={title}
          sx={{ tableLayout: 'fixed', overflowWrap: 'anywhere', '& td, & th': { py: 0.4, px: 1.5 } }}
        >
          <TableHead>
            <TableRow>
              {['Name', ...names, 'Difference'].map((heading, column) => (
                <TableCell key={column}>{heading}</TableCell>
              ))}
            </TableRow>
          </TableHead>
          <TableBody>
            {rows.map(({ label, first, second, difference, differs }) => (
              <TableRow key={label} selected={differs}>
                <TableCell component="th" scope="row">
                  {label}
                </TableCell>
                <TableCell>{first}</TableCell>
                <TableCell>{second}</TableCell>
                <TableCell>{difference || (differs ? 'differs' : '')}</TableCell>
              </TableRow>
            ))}
          </TableBody>
        </Table>
      )}
    </Panel>
  );
}

const inputFacts = ({ inputs }: RunInfo): Fact[] =>
  inputs.map(({ name, kind, source, checksum }) => ({
    label: `${name} (${kind})`,
    value: checksum ? `SHA-256 ${checksum.slice(0, 16)}…` : source,
  }));

function useSection(
  project: string,
  run: RunInfo,
  tab: string,
): ReturnType<typeof useParts> & { section?: Section } {
  const section = run.sections.find(({ title }) => title === tab);
  const { figures = [], tables = [] } = section ?? {};
  return { section, ...useParts(project, run.id, [...figures.flatMap(partsOf), ...tables]) };
}

interface RunSectionProps {
  readonly project: string;
  readonly run: RunInfo;
  readonly other: RunInfo;
  readonly tab: string;
}

function RunSection({ project, run, other, tab }: RunSectionProps): ReactNode {
  const { section, parts, error } = useSection(project, run, tab);
  const { figures = [], tables = [] } = section ?? {};
  const { section: otherSection, parts: otherParts } = useSection(project, other, tab);
  const beside =
    otherSection && otherParts ? { figures: otherSection.figures, parts: otherParts } : undefined;
  return (
    <Stack
      component="section"
      aria-label={run.name}
      spacing={1}
      sx={{ minWidth: 0, '& > div': { gridTemplateColumns: 'minmax(0, 1fr)' } }}
    >
      <Typography variant="subtitle2" component="h2" noWrap>
        {run.name}
        {!section && ' has no such tab.'}
      </Typography>
      {parts ? (
        <Figures figures={figures} parts={parts} beside={beside} regionHeight={380} />
      ) : (
        <Pending error={error} />
      )}
      {tables
        .map((name) => parts?.get(name))
        .map(
          (table) =>
            table &&
            !('values' in table) &&
            rowCount(table) > 0 && (
              <TablePanel key={table.name} project={project} runId={run.id} table={table} />
            ),
        )}
    </Stack>
  );
}

interface CompareViewProps {
  readonly project: string;
  readonly run: RunInfo;
  readonly entry: ProjectContents['runs'][number];
  /** The title of a section. Without one, the numbers are compared. */
  readonly tab: string | undefined;
  readonly onForm: (draft: Draft) => void;
}

/** `run` on the left, and that of `entry` on the right. */
export function CompareView({ project, run, entry, tab, onForm }: CompareViewProps): ReactNode {
  const { data: other, error } = useRun(project, entry);
  const [fields, otherFields] = [useFields(run.method), useFields(entry.method)];
  if (!other) return <Pending error={error} />;
  // The other run may lack that grid, or have it in another unit or place.
  const keepLine = async (side: RunInfo, grid: string, profile: string): Promise<void> => {
    const both = differenceDraft(run, other, grid, profile);
    onForm((await canRun(project, both)) ? both : profileDraft(side, grid, profile));
  };
  if (tab !== undefined) {
    return (
      // A chart would keep the limits that it shared with an earlier run.
      <Box key={other.id} sx={{ display: 'grid', gridTemplateColumns: '1fr 1fr', gap: 1.5 }}>
        {[run, other].map((side) => (
          <ProfileContext key={side.id} value={(grid, profile) => void keepLine(side, grid, profile)}>
            <RunSection project={project} run={side} other={side === run ? other : run} tab={tab} />
          </ProfileContext>
        ))}
      </Box>
    );
  }
  const names = [run.name, other.name];
  const settings = compareFacts(usedSettings(fields, run), usedSettings(otherFields, other)).filter(
    ({ differs }) => differs,
  );
  return (
    <>
      <Rows title="Settings that differ" names={names} rows={settings} />
      <Rows
        title="Results"
        remark={`Differences are ${other.name} less ${run.name}.`}
        names={names}
        rows={compareFacts(run.headline, other.headline)}
      />
      <Rows title="Inputs" names={names} rows={compareFacts(inputFacts(run), inputFacts(other))} />
      <Rows
        title="Summary"
        remark="The figures that scripts get."
        names={names}
        rows={compareValues(run.summary, other.summary)}
      />
    </>
  );
}
