import AddOutlined from '@mui/icons-material/AddOutlined';
import FolderOpenOutlined from '@mui/icons-material/FolderOpenOutlined';
import {
  Box,
  Button,
  Card,
  CardActionArea,
  LinearProgress,
  List,
  ListItemButton,
  ListItemText,
  Stack,
  Typography,
} from '@mui/material';
import type { ReactNode } from 'react';
import type { About } from '../api.ts';
import { useJobs } from '../shell/jobs.tsx';
import { useDrop } from '../shell/use-drop.ts';

export interface ProjectActions {
  readonly create: () => void;
  /** Without a path, it asks for one. */
  readonly open: (path?: string) => void;
  readonly example: (name: string) => void;
  readonly close: () => void;
}

export function WelcomeScreen({ about, actions }: { about: About; actions: ProjectActions }): ReactNode {
  const building = useJobs()?.find(({ kind, state }) => kind === 'example' && state === 'running');
  useDrop(actions.open, null);
  const isBuilding = (name: string): boolean => building?.title === `Example ${name}`;
  const heading = (text: string): ReactNode => (
    <Typography variant="overline" component="h2" sx={{ color: 'text.secondary' }}>
      {text}
    </Typography>
  );
  return (
    <Box component="main" sx={{ flex: 1, overflowY: 'auto', display: 'grid', placeItems: 'center', p: 4 }}>
      <Box sx={{ width: 800, display: 'grid', gridTemplateColumns: '1fr 1fr', gap: 4 }}>
        <Stack spacing={2} sx={{ gridColumn: '1 / 3' }}>
          <Typography variant="h4" component="h1" sx={{ fontWeight: 650 }}>
            Orbits, stations, gravity and the geoid
          </Typography>
          <Typography sx={{ color: 'text.secondary' }}>
            Adjust Doppler passes, or take gravity observations step by step to a checked geoid. A project is
            one file that holds your data and every run made from them. Version {about.version}.
          </Typography>
          <Stack direction="row" spacing={1.5}>
            <Button size="medium" variant="contained" startIcon={<AddOutlined />} onClick={actions.create}>
              New project
            </Button>
            <Button
              size="medium"
              variant="outlined"
              startIcon={<FolderOpenOutlined />}
              onClick={() => actions.open()}
            >
              Open
            </Button>
          </Stack>
        </Stack>
        <div>
          {heading('Examples')}
          {about.examples.map(({ name, title, description }) => (
            <Card key={name} variant="outlined" sx={{ mb: 1 }}>
              <CardActionArea
                disabled={building !== undefined}
                onClick={() => actions.example(name)}
                sx={{ p: 2 }}
              >
                <Typography variant="subtitle2" component="h3">
                  {title}
                </Typography>
                <Typography variant="body2" sx={{ color: 'text.secondary', mt: 0.5 }}>
                  {description}
                </Typography>
                {isBuilding(name) && (
                  <Typography variant="body2" sx={{ mt: 1.5 }}>
                    Computing it for the first time, which takes about a minute: {building?.message}
                  </Typography>
                )}
              </CardActionArea>
              {isBuilding(name) && <LinearProgress aria-label="Computing the example" />}
            </Card>
          ))}
        </div>
        <Box sx={{ minWidth: 0 }}>
          {heading('Recent')}
          {about.recent.length === 0 && (
            <Typography variant="body2" sx={{ color: 'text.secondary' }}>
              Projects that you open will be listed here.
            </Typography>
          )}
          <List component="div" disablePadding>
            {about.recent.map(({ path, name }) => (
              <ListItemButton
                key={path}
                onClick={() => actions.open(path)}
                sx={{ px: 1, mx: -1, borderRadius: 1 }}
              >
                <ListItemText primary={name} secondary={path} slotProps={{ secondary: { noWrap: true } }} />
              </ListItemButton>
            ))}
          </List>
        </Box>
      </Box>
    </Box>
  );
}
