import type { FieldPoint } from '../../../core/field/field-points.ts';
import { groundOfStations, groundOfTerrain } from '../../../core/field/ground.ts';
import { mapNorthwards } from '../../../core/field/terrain/heights.ts';
import { InputError, mention } from '../../../core/input-error.ts';
import { extent } from '../../../core/numeric/statistics.ts';
import type { Dataset } from '../../store/datasets.ts';
import { holdsHeights, readOnce, type ObservedSet } from '../field/observations.ts';
import { placesOf, type Places, type StandIn } from '../field/places.ts';
import type { Reference } from '../field/reference.ts';
import { withSeaLevelHeights } from '../field/sea-level.ts';
import type { TerrainPlan } from '../field/terrain.ts';
import type { Inputs } from '../inputs.ts';

// A geoid height belongs to a place, but it is found from the field on the ground and from the ground's height.

/** In metres. No survey on foot goes higher. */
const HIGHEST_STATION = 6500;
/** In metres, beyond the heights about a place: a point within it may still stand on the ground. */
const LEEWAY = 30;

/** A heuristic tells flights from stations: they have lines, one height or a great one, or give disturbances. */
function stationsOf(
  inputs: Inputs,
  { dataset, kind, points }: ObservedSet,
  reference: Reference,
): readonly FieldPoint[] {
  if (kind === 'disturbance' || kind === 'gradient') return [];
  const standing = points.filter(({ excluded, line }) => !excluded && !line);
  const stations = withSeaLevelHeights(inputs, dataset.name, standing, reference).filter(
    ({ height }) => height !== null && height < HIGHEST_STATION,
  );
  const [lowest, highest] = extent(stations, ({ height }) => height!);
  if (lowest === highest && (highest > 0 || holdsHeights({ kind }))) return [];
  // A negative height is mostly a depth under a ship.
  return stations.map((station) => ({ ...station, height: Math.max(0, station.height!) }));
}

/** The terrain model, whether it is applied or not, and beyond it the heights of the stations. */
export class Ground {
  readonly #terrain: TerrainPlan['model'];
  readonly #read: () => readonly FieldPoint[];
  #stations: ReturnType<typeof groundOfStations> | null | undefined;

  /** The stations are read only when they are first needed. */
  constructor(
    inputs: Inputs,
    terrain: TerrainPlan['model'],
    reference: Reference,
    surveys: readonly Dataset[],
  ) {
    this.#terrain = terrain;
    this.#read = () => {
      // The run reads them too, and has given any warnings.
      const aside = inputs.aside();
      return readOnce(aside, surveys).flatMap((set) => stationsOf(aside, set, reference));
    };
  }

  #ofStations(): ReturnType<typeof groundOfStations> | null {
    if (this.#stations !== undefined) return this.#stations;
    const { sites, points } = placesOf('', 'points', this.#read());
    return (this.#stations = points.length > 0 ? groundOfStations(sites) : null);
  }

  get hasStations(): boolean {
    return this.#ofStations() !== null;
  }

  /** Gives heights where the terrain model has none. With `isNeeded`, a project that knows no ground is refused. */
  standIn(isNeeded: boolean): StandIn {
    return ({ latitude, longitude }) => {
      const stations = this.#ofStations();
      if (stations || !isNeeded || this.#terrain()) return stations && stations(latitude, longitude).height;
      throw new InputError(
        `Geoid heights need the height of the ground, and neither a terrain model nor stations on the ground give it. Import a terrain model, give the ground's height (${mention('height')}), or ask for height anomalies (${mention('quantity')}).`,
      );
    };
  }

  /**
   * Moves points up or down to the ground. A terrain model that `isApplied` is the ground. Any other knowledge is
   * rough, so a point keeps a height that the ground about it has too. Benchmarks always keep theirs.
   */
  under(places: Places, isApplied: boolean): Places {
    if (holdsHeights(places)) return places;
    const { name, kind, points, layout } = places;
    const grids = this.#terrain()?.grids ?? [];
    const grounded = mapNorthwards(points, (point) => {
      const modelled = groundOfTerrain(grids, point.latitude, point.longitude);
      if (modelled && isApplied) return { ...point, height: modelled.height };
      const ground = modelled ?? this.#ofStations()?.(point.latitude, point.longitude);
      if (!ground) return point;
      const { height, sigma, lowest, highest } = ground;
      const isOwn = !layout && point.height !== height;
      return isOwn && point.height! > lowest - LEEWAY && point.height! < highest + LEEWAY
        ? point
        : { ...point, height, heightSigma: sigma };
    });
    return placesOf(name, kind, grounded, layout);
  }
}
