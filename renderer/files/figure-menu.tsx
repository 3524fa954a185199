import FileDownloadOutlined from '@mui/icons-material/FileDownloadOutlined';
import { IconButton, Menu, MenuItem } from '@mui/material';
import { strFromU8, strToU8 } from 'fflate';
import { createContext, use, useState, type ReactNode } from 'react';
import type { Figure, Parts } from '../../presentation/figures.ts';
import { figureFile, PNG_WIDTH } from '../../presentation/svg/figure.ts';
import { api, type OpenProject } from '../api.ts';
import { useNotices } from '../shell/notices.tsx';
import { useDestination } from './use-export.ts';

export const FigureProject = createContext<OpenProject | null>(null);

const FORMATS = ['svg', 'png'] as const;

/** Both in base 64. */
async function rasterise(svg: string): Promise<string> {
  const image = Object.assign(new Image(), { src: `data:image/svg+xml;base64,${svg}` });
  await image.decode();
  const canvas = Object.assign(document.createElement('canvas'), {
    width: PNG_WIDTH,
    height: Math.round((PNG_WIDTH * image.height) / image.width),
  });
  canvas.getContext('2d')!.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL('image/png').split(',')[1];
}

/** Saves the whole figure as a report draws it, whatever the zoom and the theme. */
export function FigureMenu({ figure, parts }: { figure: Figure; parts: Parts }): ReactNode {
  const [anchor, setAnchor] = useState<HTMLElement | null>(null);
  const project = use(FigureProject)!;
  const chooseDestination = useDestination(project);
  const { attempt } = useNotices();
  const save = async (format: (typeof FORMATS)[number]): Promise<void> => {
    setAnchor(null);
    const destination = await chooseDestination('Save the figure', figure.title, format);
    if (!destination) return;
    const svg = btoa(strFromU8(strToU8(figureFile(figure, parts)), true));
    const base64 = format === 'svg' ? svg : await rasterise(svg);
    await api.files.savePicture.mutate({ project: project.path, ...destination, base64 });
  };
  return (
    <>
      <IconButton
        aria-label="Save the figure"
        title="Save the figure"
        aria-haspopup="menu"
        onClick={({ currentTarget }) => setAnchor(currentTarget)}
      >
        <FileDownloadOutlined fontSize="small" />
      </IconButton>
      <Menu anchorEl={anchor} open={anchor !== null} onClose={() => setAnchor(null)} transitionDuration={0}>
        {FORMATS.map((format) => (
          <MenuItem key={format} onClick={() => void attempt(() => save(format))}>
            {format.toUpperCase()}…
          </MenuItem>
        ))}
      </Menu>
    </>
  );
}
