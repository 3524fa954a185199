// A worker that factors the panels of a matrix that is already stored in them.
import { factorNextPanel, type CholeskyPanel } from '../core/numeric/tiled-cholesky.ts';
import { Workspace } from '../core/numeric/workspace.ts';
import { useWideVectors } from '../workers/wide-vectors.ts';

useWideVectors();
const workspace = new Workspace();

export default function factor(panels: readonly CholeskyPanel[]): void {
  factorNextPanel(workspace, panels, (columns, { data }) => columns.data.set(data));
}
