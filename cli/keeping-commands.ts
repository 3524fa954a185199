import { Argument, type Command } from 'commander';
import { ROLES, type Role } from '../core/formats/roles.ts';
import { removeEntry, renameEntry } from '../project/operations/entries.ts';
import { changeRole } from '../project/operations/role.ts';
import { stepThroughHistory } from '../project/store/history.ts';
import { saveCopy, withProject } from '../project/store/project-file.ts';
import { printMessage } from './terminal.ts';

const STEPS = [
  ['undo', 'undo the last import, edit, change of role, renaming or removal', 'Undone'],
  ['redo', 'redo what was last undone', 'Redone'],
] as const;

export function addKeepingCommands(program: Command): void {
  program
    .command('remove')
    .description('delete a data set or a run')
    .argument('<project>')
    .argument('<name>')
    .action(async (path: string, given: string) => {
      console.log(`Removed ${await withProject(path, (project) => removeEntry(project, given))}`);
    });

  program
    .command('rename')
    .description('rename a data set or a run')
    .argument('<project>')
    .argument('<name>')
    .argument('<new-name>')
    .action(async (path: string, name: string, wanted: string) => {
      console.log(
        `Renamed ${name} to ${await withProject(path, (project) => renameEntry(project, name, wanted))}`,
      );
    });

  program
    .command('role')
    .description('change what a data set serves as, keeping its edits and exclusions')
    .argument('<project>')
    .argument('<name>')
    .addArgument(new Argument('<role>', 'as on import').choices(ROLES))
    .action(async (path: string, name: string, role: Role) => {
      const { dataset, notes } = await withProject(path, (project) => changeRole(project, name, role));
      for (const note of notes) printMessage('Note', note);
      console.log(`${dataset.name} now has the role ${role}`);
    });

  for (const [direction, description, done] of STEPS) {
    program
      .command(direction)
      .description(description)
      .argument('<project>')
      .action(async (path: string) => {
        const { label, notes } = await withProject(path, (project) => stepThroughHistory(project, direction));
        for (const note of notes) console.error(`Note: ${note}`);
        console.log(`${done}: ${label}`);
      });
  }

  program
    .command('copy')
    .description('check a project and write a compact copy, without its undo history')
    .argument('<project>')
    .argument('<output>', 'a file that does not exist yet')
    .action(async (path: string, output: string) => {
      await withProject(path, (project) => saveCopy(project, output));
      console.log(`Wrote ${output}`);
    });
}
