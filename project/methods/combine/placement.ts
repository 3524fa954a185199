import { distanceMoved, placeStation, type StationPlace } from '../../../core/adjustment/placement.ts';
import type { Block } from '../../../core/field/blocks.ts';
import { InputError, listSome, mention } from '../../../core/input-error.ts';
import { norm } from '../../../core/numeric/vector.ts';
import { stationKey } from '../../../core/tracking/station.ts';
import type { SeenLayer, SeenStation } from '../../../core/tracking/stored-normals.ts';
import type { Inputs } from '../../framework/inputs.ts';
import { buildNetwork, type Network, type NetworkPass } from '../../framework/tracking/network.ts';
import { listedStations, type ListedStation } from '../../framework/tracking/selection.ts';
import type { NetworkSettings } from '../../framework/tracking/settings.ts';
import type { ListedArc } from './arc-choice.ts';

// The stations and the layer on which the arcs of several runs must agree.

/** In metres. */
const SAME_POSITION = 1e-3;
/** A station that moves this far changes the range rate of a low satellite by 0.05 mm/s in the second order. */
const LINEAR_DISTANCE = 100;

const codesOf = (stations: readonly { code: string }[]): string => listSome(stations.map(({ code }) => code));

const seenStations = (arcs: readonly ListedArc[]): (SeenStation & { run: string })[] =>
  arcs.flatMap(({ run, unknowns }) => unknowns.stations.map((station) => ({ ...station, run })));

function passesOf({ code, passes }: SeenStation): NetworkPass[] {
  return passes.map(({ start, seconds }) => ({
    station: code,
    start,
    times: Float64Array.of(seconds),
    stationAntenna: 0,
  }));
}

export function placeInNetwork(network: Network, seen: SeenStation): StationPlace {
  const { station, column } = network.stations[network.indexOf(passesOf(seen)[0])];
  return placeStation(seen, station, column);
}

/** The project's stations as they are listed now. One that a run held fixed is not in its normals, and stays fixed. */
export function commonNetwork(
  inputs: Inputs,
  settings: NetworkSettings,
  arcs: readonly ListedArc[],
): Network {
  const seen = seenStations(arcs);
  const held = seen.filter(({ isAdjusted }) => !isAdjusted);
  const heldKeys = new Set(held.map(({ code }) => stationKey(code)));
  const listed = seen.length > 0 ? listedStations(inputs) : [];
  const keys = new Set(listed.map(({ code }) => stationKey(code)));
  const missing = seen.filter(({ code }) => !keys.has(stationKey(code)));
  if (missing.length > 0)
    throw new InputError(
      `The normals need ${codesOf(missing)}, and the project has no such station. Import the stations again.`,
    );

  const stations = listed.map((station): ListedStation =>
    heldKeys.has(stationKey(station.code)) ? { ...station, status: 'fixed' } : station,
  );
  const holdsOrbits = arcs.some(({ unknowns }) => unknowns.holdsOrbit);
  const network = buildNetwork(inputs, settings, stations, seen.flatMap(passesOf), holdsOrbits);
  const freed = held.filter((station) => placeInNetwork(network, station).column !== null);
  if (freed.length > 0)
    throw new InputError(
      `${freed[0].run} held ${codesOf(freed)} fixed, so its normals cannot adjust them. Repeat that run with ${mention('orbit.stations', 'free')}.`,
    );
  const moved = held.filter((station) => norm(placeInNetwork(network, station).shift) > SAME_POSITION);
  if (moved.length > 0)
    throw new InputError(
      `${moved[0].run} held ${codesOf(moved)} fixed elsewhere than the project now lists. Repeat that run, or restore the positions.`,
    );
  const overruled = listed.filter(({ code, status }) => status !== 'fixed' && heldKeys.has(stationKey(code)));
  if (overruled.length > 0 && settings.stations === 'listed')
    inputs.warn(`The normals were formed with ${codesOf(overruled)} fixed, so they stay fixed.`);
  return network;
}

const shapeOf = (blocks: readonly Block[]): string =>
  JSON.stringify(blocks.map(({ south, north, west, east, height }) => [south, north, west, east, height]));

/** The layer of the first arc that has one. Densities mean the same only on the same blocks and over the same field. */
export function commonLayer(inputs: Inputs, arcs: readonly ListedArc[]): SeenLayer | null {
  const [first, ...others] = Array.from(Map.groupBy(arcs, ({ run }) => run).values(), ([arc]) => arc).flatMap(
    ({ run, unknowns: { layer } }) => (layer ? [{ run, layer }] : []),
  );
  for (const { run, layer } of others) {
    if (shapeOf(layer.blocks) !== shapeOf(first.layer.blocks))
      throw new InputError(
        `${first.run} and ${run} have different blocks, so their normals cannot be combined.`,
      );
    const [own, common] = [layer.reference, first.layer.reference];
    if (own.checksum !== common.checksum)
      throw new InputError(
        `The layer of ${first.run} adds to ${common.name} to degree ${common.degree}, and that of ${run} to another field: ${own.name} to degree ${own.degree}. Their normals cannot be combined.`,
      );
    if (layer.blocks.some(({ density }, block) => density !== first.layer.blocks[block].density))
      inputs.warn(
        `${run} started from other densities than ${first.run}. Damping draws towards those of ${first.run}.`,
      );
  }
  return first?.layer ?? null;
}

/** Normals are linear, and a station that one run barely saw may have been far off there. */
export function warnOfFarStations(
  inputs: Inputs,
  arcs: readonly ListedArc[],
  network: Network,
  offsets: Float64Array,
): void {
  const far = seenStations(arcs)
    .map((seen) => ({ ...seen, distance: distanceMoved(placeInNetwork(network, seen), offsets) }))
    .filter(({ distance }) => distance > LINEAR_DISTANCE)
    .sort((a, b) => b.distance - a.distance);
  if (far.length > 0)
    inputs.warn(
      `The normals of ${listSome(far.map(({ run }) => run))} were formed with ${codesOf(far)} up to ${far[0].distance.toFixed(0)} m from this solution, so it may differ from a joint run. To keep stations near, give such runs ${mention('orbit.stations', 'weighted')} and ${mention('orbit.stationSigma', 30)}.`,
    );
}
