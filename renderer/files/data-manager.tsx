import PublicOutlined from '@mui/icons-material/PublicOutlined';
import {
  Alert,
  Button,
  Dialog,
  DialogActions,
  DialogContent,
  DialogTitle,
  Stack,
  Table,
  TableBody,
  TableCell,
  TableHead,
  TableRow,
  Typography,
} from '@mui/material';
import { useQuery } from '@tanstack/react-query';
import { useEffect, useState, type ReactNode } from 'react';
import { HOLDING_HEADINGS, holdingCells } from '../../presentation/holdings.ts';
import { api } from '../api.ts';
import { Pending } from '../shell/screen.tsx';
import { DataDownloads } from './data-downloads.tsx';

function Loaded({ project }: { project: string }): ReactNode {
  const { data, error } = useQuery({
    queryKey: ['holdings', project],
    queryFn: () => api.data.holdings.query({ project }),
    refetchOnMount: 'always',
  });
  if (!data) return <Pending error={error} />;
  return (
    <>
      <Typography>{data.observed}</Typography>
      <Table size="small" aria-label="Loaded">
        <TableHead>
          <TableRow>
            {HOLDING_HEADINGS.map((heading) => (
              <TableCell key={heading}>{heading}</TableCell>
            ))}
          </TableRow>
        </TableHead>
        <TableBody>
          {data.holdings.map((holding, row) => (
            <TableRow key={row}>
              {holdingCells(holding).map((cell, column) => (
                <TableCell key={column}>{cell}</TableCell>
              ))}
            </TableRow>
          ))}
        </TableBody>
      </Table>
      {data.warnings.map((warning) => (
        <Alert key={warning} severity="warning">
          {warning}
        </Alert>
      ))}
    </>
  );
}

/** The top bar's button, and the dialog that it and the menu open. */
export function DataManager({ project, onImport }: { project: string; onImport: () => void }): ReactNode {
  const [isOpen, setOpen] = useState(false);
  useEffect(() => window.plumbline?.onMenu((command) => command === 'data' && setOpen(true)), []);
  return (
    <>
      <Button color="inherit" startIcon={<PublicOutlined />} onClick={() => setOpen(true)}>
        Earth data
      </Button>
      <Dialog open={isOpen} fullWidth maxWidth="lg" onClose={() => setOpen(false)}>
        <DialogTitle>Models and Earth data</DialogTitle>
        <DialogContent>
          <Stack spacing={1.5}>
            <Loaded project={project} />
            <DataDownloads project={project} />
          </Stack>
        </DialogContent>
        <DialogActions>
          <Button
            onClick={() => {
              setOpen(false);
              onImport();
            }}
          >
            Import a file…
          </Button>
          <Button variant="contained" onClick={() => setOpen(false)}>
            Close
          </Button>
        </DialogActions>
      </Dialog>
    </>
  );
}
