import ExpandMore from '@mui/icons-material/ExpandMore';
import { Accordion, AccordionDetails, AccordionSummary, Box, Typography } from '@mui/material';
import { useState, type ReactNode } from 'react';
import { mentionedKeys } from '../../presentation/mentions.ts';
import type { Field } from '../../project/framework/settings.ts';
import type { SettingValues } from '../../project/store/runs.ts';
import { useWording, type ProjectContents } from '../api.ts';
import { SettingField } from './setting-field.tsx';
import { useNames } from './use-names.ts';

interface SettingGroupsProps {
  readonly project: string;
  /** Each field's help is then a tooltip. */
  readonly isCompact?: boolean;
  readonly method: string;
  readonly fields: readonly Field[];
  readonly settings: SettingValues;
  /** What the method would choose, once that is known. */
  readonly chosen?: SettingValues;
  /** An error. It is shown at the first of these fields that it mentions. */
  readonly fault?: string;
  readonly contents: ProjectContents;
  readonly onChange: (change: SettingValues) => void;
  /** Shown after the fields that are not folded away. */
  readonly children?: ReactNode;
}

const FIELD_GRID = {
  display: 'grid',
  gap: 2.25,
  gridTemplateColumns: 'repeat(auto-fill, minmax(240px, 1fr))',
  alignItems: 'start',
  '& > *': { minWidth: 0 },
};

export function offersFor(
  { suggestions = [], source, runsOf, offersSurfaces }: Field,
  contents: ProjectContents,
): string[] {
  const named = [
    ...contents.runs.filter(({ hasSurface }) => offersSurfaces && hasSurface).toReversed(),
    ...contents.datasets.filter(({ kind }) => source?.includes(kind)),
    ...contents.runs.filter(({ method }) => method === runsOf),
  ];
  return [...suggestions, ...named.map(({ name }) => name)];
}

/** So that a closed group hides nothing unexpected. */
function describeChanges(fields: readonly Field[], settings: SettingValues): string {
  return fields
    .filter(({ name, default: usual }) => (settings[name] ?? usual) !== usual)
    .map(({ name, label, unit = '' }) => {
      const value = settings[name];
      return `${label}: ${typeof value === 'boolean' ? (value ? 'yes' : 'no') : value} ${unit}`.trim();
    })
    .join(' · ');
}

/** Scrolls to the field that is in error, unless the user is typing in another. */
export function revealFault(within: HTMLElement): void {
  if (document.activeElement instanceof HTMLInputElement) return;
  within.querySelector('.Mui-error')?.scrollIntoView({ block: 'center' });
}

interface FoldedGroupProps {
  readonly title: string;
  readonly changes: string;
  readonly hasFault: boolean;
  readonly children: ReactNode;
}

function FoldedGroup({ title, changes, hasFault, children }: FoldedGroupProps): ReactNode {
  const [isOpen, setOpen] = useState(false);
  // It stays open once the fault is mended, since the user is still typing in it.
  if (hasFault && !isOpen) setOpen(true);
  return (
    <Accordion
      expanded={isOpen}
      onChange={(_, expanded) => setOpen(expanded)}
      disableGutters
      square
      elevation={0}
      slotProps={{ transition: { unmountOnExit: true, onEntered: revealFault } }}
      sx={{ borderTop: 1, borderColor: 'divider', '&::before': { display: 'none' } }}
    >
      <AccordionSummary
        expandIcon={<ExpandMore fontSize="small" />}
        sx={{ minHeight: 36, '& .MuiAccordionSummary-content': { my: 0.5, flexDirection: 'column' } }}
      >
        <Typography variant="subtitle2" component="span">
          {title}
        </Typography>
        <Typography variant="caption" sx={{ color: 'text.secondary', overflowWrap: 'anywhere' }}>
          {changes}
        </Typography>
      </AccordionSummary>
      <AccordionDetails>
        <Box sx={FIELD_GRID}>{children}</Box>
      </AccordionDetails>
    </Accordion>
  );
}

/** The fields without a group, then each group folded away. */
export function SettingGroups(props: SettingGroupsProps): ReactNode {
  const {
    project,
    isCompact,
    method,
    fields,
    settings,
    chosen,
    fault = '',
    contents,
    onChange,
    children,
  } = props;
  const names = useNames(project, fields);
  const inWords = useWording(method);
  const faulty = mentionedKeys(fault).find((key) => fields.some(({ name }) => name === key));
  const control = (field: Field): ReactNode => (
    <SettingField
      key={field.name}
      field={field}
      value={settings[field.name]}
      chosen={chosen?.[field.name]}
      error={field.name === faulty ? inWords(fault) : undefined}
      offers={[...new Set([...offersFor(field, contents), ...names(field).keys()])]}
      notes={names(field)}
      isCompact={isCompact}
      onChange={(value) => onChange({ [field.name]: value })}
    />
  );
  const groups = Map.groupBy(fields, ({ group }) => group);
  return (
    <Box sx={{ '& .MuiFormHelperText-root': { mx: 0.5, lineHeight: 1.3 } }}>
      <Box sx={{ ...FIELD_GRID, ...(isCompact && { gap: 1.75 }), px: 2, pt: 1, pb: 2 }}>
        {groups.get(undefined)?.map(control)}
        {children}
      </Box>
      {[...groups].map(
        ([group, members]) =>
          group && (
            <FoldedGroup
              key={group}
              title={group}
              changes={describeChanges(members, settings)}
              hasFault={members.some(({ name }) => name === faulty)}
            >
              {members.map(control)}
            </FoldedGroup>
          ),
      )}
    </Box>
  );
}
