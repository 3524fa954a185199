import type { FieldPoint } from '../../field/field-points.ts';
import { lazyList, type List } from '../list.ts';

const JOINED_TEXTS = 1024;

/** Many short texts, joined into a few long ones. Each is known by its number. */
class TextStore {
  readonly #joined: { text: string; ends: Uint32Array }[] = [];
  #waiting: string[] = [];

  add(text: string): number {
    if (this.#waiting.length === JOINED_TEXTS) {
      const ends = new Uint32Array(JOINED_TEXTS + 1);
      this.#waiting.forEach(({ length }, place) => (ends[place + 1] = ends[place] + length));
      this.#joined.push({ text: this.#waiting.join(''), ends });
      this.#waiting = [];
    }
    return this.#joined.length * JOINED_TEXTS + this.#waiting.push(text) - 1;
  }

  get(number: number): string {
    const place = number % JOINED_TEXTS;
    const joined = this.#joined.at((number - place) / JOINED_TEXTS);
    return joined ? joined.text.slice(joined.ends[place], joined.ends[place + 1]) : this.#waiting[place];
  }
}

/** It takes no memory until it gets a value. */
class NumberColumn {
  readonly #capacity: number;
  values: Float64Array | null = null;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get(index: number): number | null {
    const value = this.values === null ? NaN : this.values[index];
    return Number.isNaN(value) ? null : value;
  }

  set(index: number, value: number | null | undefined): void {
    if (value !== null && value !== undefined) this.values ??= new Float64Array(this.#capacity).fill(NaN);
    if (this.values !== null) this.values[index] = value ?? NaN;
  }
}

export type MutablePoint = { -readonly [Key in keyof FieldPoint]: FieldPoint[Key] };

/** Points in columns, which take a fifth of the memory of objects. */
export class PointList implements List<FieldPoint> {
  length: number = 0;
  readonly #columns: Record<keyof FieldPoint, NumberColumn>;
  readonly #names = new TextStore();
  readonly #lines = new TextStore();

  constructor(capacity: number) {
    const column = (): NumberColumn => new NumberColumn(capacity);
    this.#columns = {
      name: column(),
      latitude: column(),
      longitude: column(),
      height: column(),
      ellipsoidalHeight: column(),
      value: column(),
      eta: column(),
      sigma: column(),
      blockSize: column(),
      excluded: column(),
      line: column(),
      time: column(),
    };
  }

  push(point: FieldPoint): void {
    const index = this.length++;
    this.#columns.name.set(index, this.#names.add(point.name));
    if (point.line !== undefined) this.#columns.line.set(index, this.#lines.add(point.line));
    this.#setNumbers(index, point);
  }

  #setNumbers(index: number, point: FieldPoint): void {
    const columns = this.#columns;
    columns.latitude.set(index, point.latitude);
    columns.longitude.set(index, point.longitude);
    columns.height.set(index, point.height);
    columns.ellipsoidalHeight.set(index, point.ellipsoidalHeight);
    columns.value.set(index, point.value);
    columns.eta.set(index, point.eta);
    columns.sigma.set(index, point.sigma);
    columns.blockSize.set(index, point.blockSize);
    columns.excluded.set(index, point.excluded ? 1 : null);
    columns.time.set(index, point.time);
  }

  /** The name and the line stay as they are. */
  update(index: number, change: (point: FieldPoint) => FieldPoint): void {
    this.#setNumbers(index, change(this.at(index)));
  }

  updateAll(change: (point: FieldPoint) => FieldPoint): void {
    for (let index = 0; index < this.length; index++) this.update(index, change);
  }

  /** Only for a place within the list. */
  at(index: number): FieldPoint {
    const columns = this.#columns;
    const point: MutablePoint = {
      name: this.#names.get(columns.name.get(index)!),
      latitude: columns.latitude.get(index)!,
      longitude: columns.longitude.get(index)!,
      height: columns.height.get(index),
      value: columns.value.get(index),
      eta: columns.eta.get(index),
      sigma: columns.sigma.get(index),
      blockSize: columns.blockSize.get(index),
      excluded: columns.excluded.get(index) !== null,
    };
    // Millions of points take less memory without the properties that they lack.
    if (columns.ellipsoidalHeight.get(index) !== null)
      point.ellipsoidalHeight = columns.ellipsoidalHeight.get(index)!;
    if (columns.line.get(index) !== null) point.line = this.#lines.get(columns.line.get(index)!);
    if (columns.time.get(index) !== null) point.time = columns.time.get(index)!;
    return point;
  }

  slice(start?: number, end?: number): readonly FieldPoint[] {
    return lazyList(this.length, (index) => this.at(index)).slice(start, end);
  }

  /** NaN where a point lacks it. */
  column(property: Exclude<keyof FieldPoint, 'name' | 'line' | 'excluded'>): (index: number) => number {
    const { values } = this.#columns[property];
    return values ? (index) => values[index] : () => NaN;
  }

  /** A property of each point, without the cost of making the points. Null if none has it. */
  reader(property: keyof FieldPoint): ((index: number) => string | number | boolean | null) | null {
    const column = this.#columns[property];
    const texts = property === 'name' ? this.#names : property === 'line' ? this.#lines : null;
    if (property === 'excluded') return (index) => column.get(index) !== null;
    if (!column.values) return null;
    if (!texts) return (index) => column.get(index);
    return (index) => {
      const number = column.get(index);
      return number === null ? null : texts.get(number);
    };
  }

  /** `indices` ascend. */
  remove(indices: readonly number[]): void {
    for (const { values } of Object.values(this.#columns))
      indices.forEach((index, removed) =>
        values?.copyWithin(index - removed, index + 1, indices.at(removed + 1) ?? this.length),
      );
    this.length -= indices.length;
  }
}
