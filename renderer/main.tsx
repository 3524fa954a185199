import '@fontsource-variable/inter';
import { CssBaseline, ThemeProvider } from '@mui/material';
import { QueryClientProvider } from '@tanstack/react-query';
import { createRoot } from 'react-dom/client';
import { queries } from './api.ts';
import { FilePickerProvider } from './files/file-picker.tsx';
import { App } from './shell/app.tsx';
import { JobsProvider } from './shell/jobs.tsx';
import { NoticeProvider } from './shell/notices.tsx';
import { theme } from './theme.ts';

createRoot(document.getElementById('root')!).render(
  <QueryClientProvider client={queries}>
    <ThemeProvider theme={theme} noSsr>
      <CssBaseline enableColorScheme />
      <NoticeProvider>
        <JobsProvider>
          <FilePickerProvider>
            <App />
          </FilePickerProvider>
        </JobsProvider>
      </NoticeProvider>
    </ThemeProvider>
  </QueryClientProvider>,
);
