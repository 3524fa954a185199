import type { Project } from '../store/project-file.ts';
import { listParts, readPart } from '../store/runs.ts';
import { shapeOf } from './export-geojson.ts';

/** What each of a run's parts is, which decides the formats that can hold it. */
export function partShapes(project: Project, runId: number): Record<string, 'grid' | 'places' | 'table'> {
  return Object.fromEntries(
    listParts(project, runId).map(({ name }) => {
      const part = readPart(project, runId, name);
      return [name, 'values' in part ? 'grid' : shapeOf(part) ? 'places' : 'table'];
    }),
  );
}
