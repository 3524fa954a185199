import { UsageError } from '../../core/input-error.ts';
import { z } from 'zod';

const word = (what: string): z.ZodOptional<z.ZodString> =>
  z
    .string()
    .regex(/^\w[\w.,-]*$/, `The ${what} may hold only letters, digits and _ . , -`)
    .optional();

const count = (what: string, most: number, usual: number): z.ZodDefault<z.ZodInt> => {
  const message = `The number of ${what} must be a whole number from 1 to ${most}.`;
  return z.int(message).min(1, message).max(most, message).default(usual);
};

export const slurmOptions = z.object({
  // Slurm's usual MaxArraySize allows no higher number.
  tasks: count('tasks', 1000, 64),
  cores: count('cores', 256, 1),
  partition: word('partition'),
  account: word('account'),
});

export type SlurmOptions = z.output<typeof slurmOptions>;

export function parseSlurmOptions(given: unknown): SlurmOptions {
  const result = slurmOptions.safeParse(given);
  if (!result.success) throw new UsageError(result.error.issues[0].message);
  return result.data;
}
