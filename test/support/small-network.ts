import { withProject } from '../../project/store/project-file.ts';
import { projectIn } from './in-process.ts';

export const FORCES = { degree: 2, preset: 'quick', sunMoon: false, solidTides: false };
export const LAYER = { ...FORCES, blocks: '60deg', arcHours: 4, outputDegree: 3, outputStep: 900 };

/** A new project. `simulate` fills it with the passes of two satellites, which `LAYER` cuts into four arcs. */
export function smallNetwork(box, name) {
  const project = projectIn(box, name);
  return {
    ...project,
    open: (work) => withProject(box.path(`${name}.plumb`), work),
    simulate: () =>
      project.run('simulate', {
        ...FORCES,
        name: 'truth',
        orbits: '1300/88,1600/55',
        hours: 8,
        network: 16,
        displacement: 20,
        anchors: 'S02,S08,S13',
        interval: 60,
      }),
  };
}
