import { Alert, Button, Tab, Tabs } from '@mui/material';
import { useState, type ReactNode } from 'react';
import type { CovarianceValues } from '../../presentation/covariance-tuning.ts';
import { describeStanding } from '../../presentation/staleness.ts';
import { useFields, useRun, type ProjectContents, type MethodInfo, type OpenProject } from '../api.ts';
import { ProfileContext } from '../figures/profile-view.tsx';
import { useExport } from '../files/use-export.ts';
import type { Draft } from '../run-form/run-form.tsx';
import { settingsFor } from '../run-form/settings-for.ts';
import { EntryActions } from '../shell/entry-actions.tsx';
import { MenuButton } from '../shell/menu-button.tsx';
import { Pending, Screen } from '../shell/screen.tsx';
import { useSelectionWithin } from '../shell/selection.ts';
import { Answer } from './answer.tsx';
import { CompareView } from './compare-view.tsx';
import { DifferenceOffer } from './difference-offer.tsx';
import { useProducts } from './export-formats.ts';
import { ExportMenu } from './export-menu.tsx';
import { ReportMenu } from './report-menu.tsx';
import { RerunButton } from './rerun-button.tsx';
import { CollocateContext } from './run-covariance.tsx';
import { SectionView } from './section-view.tsx';
import { SummaryView } from './summary-view.tsx';
import { differenceDraft, profileDraft } from './surface-drafts.ts';

interface RunScreenProps {
  readonly project: OpenProject;
  readonly entry: ProjectContents['runs'][number];
  readonly methods: readonly MethodInfo[];
  readonly contents: ProjectContents;
  readonly onRepeat: (draft: Draft) => void;
  readonly onOpen: (run: string) => void;
}

const SUMMARY = 'Summary';

interface StandingProps {
  readonly project: string;
  readonly entry: ProjectContents['runs'][number];
  readonly onOpen: (run: string) => void;
}

/** Says so if a run is out of date or replaced, and offers the way on. */
function Standing({ project, entry, onOpen }: StandingProps): ReactNode {
  const { name, stale, replacedBy, isDue } = entry;
  if (stale.length === 0 && replacedBy === null) return null;
  const action =
    replacedBy === null ? (
      isDue && <RerunButton project={project} run={name} onDone={onOpen} />
    ) : (
      <Button onClick={() => onOpen(replacedBy)}>Open the new run</Button>
    );
  return (
    <Alert severity={stale.length > 0 ? 'warning' : 'info'} action={action} sx={{ alignItems: 'center' }}>
      {describeStanding(entry)}. The results of {name} are from before that.
    </Alert>
  );
}

export function RunScreen({
  project,
  entry,
  methods,
  contents,
  onRepeat,
  onOpen,
}: RunScreenProps): ReactNode {
  const { data: run, error } = useRun(project.path, entry);
  // The tab stays when another run is chosen, so that two runs are quick to compare.
  const [tab, setTab] = useState(SUMMARY);
  const [pair, setPair] = useState<{ runId: number; otherId: number } | null>(null);
  if (pair && pair.runId !== entry.id) setPair(null);
  useSelectionWithin(run);
  const products = useProducts(contents, entry.id);
  const save = useExport(project, entry.name);
  const collocationFields = useFields('collocation');
  if (!run) return <Pending error={error} />;

  const section = run.sections.find(({ title }) => title === tab);
  const others = contents.runs.filter(({ id }) => id !== run.id);
  const other = others.find(({ id }) => id === pair?.otherId);
  const collocate = (values: CovarianceValues): void =>
    onRepeat({
      method: 'collocation',
      settings: { ...settingsFor(collocationFields, run.today.used), ...values },
    });
  const keepLine = (grid: string, profile: string): void => onRepeat(profileDraft(run, grid, profile));
  const actions = (
    <>
      <Button
        title="Opens the form with these settings, for a run beside this one."
        onClick={() => onRepeat({ method: run.method, settings: run.today.asked })}
      >
        Run again
      </Button>
      {others.length > 0 && (
        <MenuButton
          entries={[
            ...(other ? [{ label: 'Stop comparing', act: () => setPair(null) }] : []),
            ...others.toReversed().map(({ id, name, lead }) => ({
              label: `With ${name}`,
              detail: `${lead.label} ${lead.value}`,
              act: () => setPair({ runId: run.id, otherId: id }),
            })),
          ]}
        >
          Compare
        </MenuButton>
      )}
      <ExportMenu project={project.path} run={run} save={save} products={products} />
      <ReportMenu save={save} />
      <EntryActions
        project={project.path}
        name={entry.name}
        verb="Delete"
        effect="Its results leave the project. The data stay."
      />
    </>
  );
  const tabs = (
    <Tabs
      value={section?.title ?? SUMMARY}
      onChange={(_, title: string) => setTab(title)}
      variant="scrollable"
    >
      {[SUMMARY, ...run.sections.map(({ title }) => title)].map((title) => (
        <Tab key={title} value={title} label={title} />
      ))}
    </Tabs>
  );
  const subtitle = `${methods.find(({ name }) => name === run.method)?.title} · ${run.finished.slice(0, 16).replace('T', ' ')} UTC`;
  return (
    <Screen
      page={`${run.id} ${tab}`}
      title={other ? `${run.name} and ${other.name}` : run.name}
      subtitle={subtitle}
      isSimulated={run.simulated}
      actions={actions}
      tabs={tabs}
    >
      {[entry, other].map(
        (shown) => shown && <Standing key={shown.id} project={project.path} entry={shown} onOpen={onOpen} />,
      )}
      {!other && !section && <Answer run={run} save={save} onForm={onRepeat} />}
      {other?.hasSurface && entry.hasSurface && (
        <DifferenceOffer project={project.path} draft={differenceDraft(run, other)} onForm={onRepeat} />
      )}
      <CollocateContext value={collocate}>
        <ProfileContext value={keepLine}>
          {other ? (
            <CompareView
              project={project.path}
              run={run}
              entry={other}
              tab={section?.title}
              onForm={onRepeat}
            />
          ) : section ? (
            <SectionView
              project={project.path}
              runId={run.id}
              section={section}
              onExport={(table) => save('csv', table)}
            />
          ) : (
            <SummaryView project={project.path} run={run} />
          )}
        </ProfileContext>
      </CollocateContext>
    </Screen>
  );
}
