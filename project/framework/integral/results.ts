import { isSpheroidal, type KernelChoice } from '../../../core/geoid/stokes-kernel.ts';
import { formatArc } from '../cells/layout.ts';
import type { Conventions } from '../results/findings.ts';
import type { IntegralPlan } from './plan.ts';

const MODIFIED_BY: Readonly<Record<KernelChoice['modification'], string>> = {
  featherstone: 'Featherstone, Evans and Olliver',
  'vanicek-kleusberg': 'Vaníček and Kleusberg',
  'wong-gore': 'Wong and Gore',
  meissl: 'Meissl',
  none: '',
};

export function describeKernel(choice: KernelChoice): string {
  const { base, modification, degree, cap } = choice;
  const plain =
    modification === 'meissl' || modification === 'featherstone' ? 'modified after Meissl' : 'unmodified';
  const how = isSpheroidal(choice)
    ? `modified to degree ${degree} after ${MODIFIED_BY[modification]}`
    : plain;
  return `${base === 'stokes' ? "Stokes's" : "Hotine's"}, ${how}, on a cap of ${formatArc(cap)}`;
}

export function kernelConvention({ choice, beyond }: IntegralPlan): Conventions {
  const far = beyond ? `the model's, to degree ${beyond.degree}` : 'that of the removed model alone';
  return { Kernel: `${describeKernel(choice)}, summed by FFT along parallels. The far zone is ${far}.` };
}
