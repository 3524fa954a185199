import type { Field } from '../../../project/framework/settings.ts';

/** These have controls of their own: the tables of data sets, the sliders and the choice of targets. */
const SET_ELSEWHERE = [
  ...['observations', 'control', 'hybrid', 'bias', 'tilt', 'shift'],
  ...['covariance', 'variance', 'depth', 'factor', 'covarianceModel', 'b'],
  ...['at', 'grid'],
];

/** The settings of a collocation that a step shows as plain fields. `ofFit` are those of the covariance method. */
export function fieldsOfStep(step: string, fields: readonly Field[], ofFit: readonly Field[]): Field[] {
  // The points to convert can be chosen before the run, too.
  const convert = { ...fields.find(({ name }) => name === 'convert')!, group: undefined };
  if (step === 'heights') return [convert];
  const groupOf = (name: string): string | undefined => fields.find((field) => field.name === name)!.group;
  const stepOf = ({ name, group }: Field): string => {
    if (group === groupOf('variance')) return 'covariance';
    if (group === groupOf('steps')) return 'steps';
    return ofFit.some((field) => field.name === name) ? 'reference' : 'prediction';
  };
  const own = fields.filter((field) => !SET_ELSEWHERE.includes(field.name) && stepOf(field) === step);
  // A step that is one group has nothing to fold.
  return step === 'covariance' || step === 'steps'
    ? own.map((field) => ({ ...field, group: undefined }))
    : own.map((field) => (field.name === convert.name ? convert : field));
}
