import type { Project } from './project-file.ts';

const OWN = 'WHERE dataset_id IN (SELECT id FROM datasets WHERE run_id IS NULL)';

/** Each query gives a `name` that settings take, and a `note` by which a person knows it. */
const QUERIES = {
  stations: `SELECT code AS name, name AS note FROM stations ${OWN}`,
  observers: `SELECT station AS name, coalesce(stations.name, '') AS note
    FROM (SELECT DISTINCT station FROM passes) LEFT JOIN stations ON code = station`,
  observed: `SELECT satellite AS name, '' AS note FROM passes
    UNION SELECT satellite, '' FROM ephemerides ${OWN}`,
  elements: 'SELECT catalogue_number AS name, name AS note FROM element_sets',
  orbits: `SELECT satellite AS name, '' AS note FROM ephemerides
    UNION SELECT catalogue_number, name FROM element_sets`,
} as const;

export type NameList = keyof typeof QUERIES;
export const NAME_LISTS = Object.keys(QUERIES) as NameList[];

/** The project's stations or satellites, for a form to offer. */
export function listNames(project: Project, list: NameList): { name: string; note: string }[] {
  return project
    .prepare(
      `SELECT name, max(note) AS note FROM (${QUERIES[list]}) WHERE name != '' GROUP BY name ORDER BY name`,
    )
    .all() as { name: string; note: string }[];
}
