import type { Arc } from '../../../core/adjustment/problem.ts';
import { EarthFrames } from '../../../core/earth/frames.ts';
import type { OrientationSpan } from '../../../core/earth/orientation.ts';
import { visibleShare } from '../../../core/tracking/propagation.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { referenceField, setUpForces } from '../../framework/tracking/forces.ts';
import { presetOf } from '../../framework/tracking/presets.ts';
import { Surroundings } from '../../framework/tracking/surroundings.ts';
import { Continuer } from './continuation.ts';
import { Failures, type Course } from './courses.ts';
import type { PropagateSettings } from './settings.ts';

export interface Prepared extends Course {
  readonly orientation: OrientationSpan;
  readonly draft: Arc | null;
  /** The seconds for which an average station sees the satellite. */
  readonly inView: number;
}

function continuerOf(inputs: Inputs, settings: PropagateSettings): Continuer {
  const gravity = referenceField(inputs, settings, presetOf(settings).degree).used;
  return new Continuer(inputs, settings, setUpForces(inputs, settings, gravity, null));
}

/** Gives each course its Earth data, and leaves out those that cannot be started. Forces are set up only if one is integrated. */
export function prepareCourses(
  inputs: Inputs,
  settings: PropagateSettings,
  all: readonly Course[],
): { courses: Prepared[]; continuer: Continuer | null } {
  const continuer =
    settings.predict && all.some(({ source }) => 'ephemeris' in source)
      ? continuerOf(inputs, settings)
      : null;
  const strict = continuer?.setup.surroundings ?? new Surroundings(inputs, settings);
  // Elements are wrong by more than missing Earth orientation costs, and are mostly wanted for today.
  const lenient = new Surroundings(inputs, { ...settings, zeroOrientation: true });
  const failures = new Failures();
  const courses = all.flatMap((course): Prepared[] => {
    const { source, start, duration } = course;
    try {
      const orientation = ('elements' in source ? lenient : strict).orientation(start, duration);
      const inView = duration * visibleShare(source, new EarthFrames(orientation));
      const draft = continuer && 'ephemeris' in source ? continuer.draft(course, source.ephemeris) : null;
      return [{ ...course, orientation, draft, inView }];
    } catch (error) {
      return failures.add(course, error);
    }
  });
  failures.account(inputs, courses.length);
  if (inputs.hasRealTracking) continuer?.setup.surroundings.shortcomings.forEach((text) => inputs.warn(text));

  return { courses, continuer };
}
