const RECORD_TABLES_OF_FORMAT_3 = [
  'stations',
  'ties',
  'passes',
  'blocks',
  'ephemerides',
  'element_sets',
  'models',
  'orientation_days',
  'field_points',
  'grids',
];

/** Keeps each data set's count, revision and checksum in step with its records. Part of released entries. */
const countAndWatch = (table: string): string => `
  UPDATE datasets SET record_count = record_count + (SELECT count(*) FROM ${table} WHERE dataset_id = datasets.id);
  CREATE TRIGGER ${table}_updated AFTER UPDATE ON ${table} BEGIN
    UPDATE datasets SET checksum = NULL, revision = revision + 1 WHERE id = old.dataset_id;
  END;
  CREATE TRIGGER ${table}_deleted AFTER DELETE ON ${table} BEGIN
    UPDATE datasets SET checksum = NULL, revision = revision + 1, record_count = record_count - 1 WHERE id = old.dataset_id;
  END;`;

/** Columns that hold those of any other table, by their place. Part of released entries. */
const slots = (first: number, last: number): string =>
  Array.from({ length: last - first + 1 }, (_, index) => `c${first + index} ANY`).join(', ');

/** Part of a released entry. */
export const TERRAIN_TILES: string = `
  CREATE TABLE terrain_tiles (
    tile_key TEXT NOT NULL,
    -- A cell holds the means over 2 to the power of depth nodes each way. Cells count from the equator and Greenwich
    depth INTEGER NOT NULL, first_row INTEGER NOT NULL, first_column INTEGER NOT NULL,
    -- Packed values. Null stands for a cover that is whole, and otherwise for zeros
    heights BLOB NOT NULL, cover BLOB, sunken BLOB, zeros BLOB,
    PRIMARY KEY (tile_key, depth, first_row, first_column)
  ) STRICT;`;

/**
 * Entry n takes a project file from format version n to n + 1. A released entry never changes: add another.
 * Units are SI and radians. Epochs are a modified Julian day and its seconds in TAI. Arrays are little-endian doubles.
 */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE,
    method TEXT NOT NULL,
    version TEXT NOT NULL,
    finished TEXT NOT NULL,
    seconds REAL NOT NULL,
    simulated INTEGER NOT NULL,
    -- JSON
    settings TEXT NOT NULL,
    inputs TEXT NOT NULL,
    summary TEXT NOT NULL,
    warnings TEXT NOT NULL,
    headline TEXT NOT NULL,
    conventions TEXT NOT NULL,
    sections TEXT NOT NULL
  ) STRICT;

  CREATE TABLE run_parts (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    name TEXT NOT NULL,
    title TEXT NOT NULL,
    -- A table or a grid, as gzipped JSON
    content BLOB NOT NULL,
    PRIMARY KEY (run_id, name)
  ) STRICT;

  CREATE TABLE datasets (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    source TEXT NOT NULL,
    format TEXT NOT NULL,
    source_checksum TEXT,
    added TEXT NOT NULL,
    simulated INTEGER NOT NULL,
    notes TEXT NOT NULL,
    -- Set for a run's product, such as its fitted orbit
    run_id INTEGER REFERENCES runs ON DELETE CASCADE
  ) STRICT;
  CREATE UNIQUE INDEX dataset_names ON datasets (name COLLATE NOCASE) WHERE run_id IS NULL;

  CREATE TABLE stations (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    code TEXT NOT NULL,
    name TEXT NOT NULL,
    x REAL NOT NULL, y REAL NOT NULL, z REAL NOT NULL,
    -- Metres a year
    vx REAL NOT NULL, vy REAL NOT NULL, vz REAL NOT NULL,
    reference_day REAL, first_day REAL, last_day REAL,
    status TEXT NOT NULL,
    sigma REAL,
    antenna_height REAL NOT NULL
  ) STRICT;

  CREATE TABLE ties (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    from_station TEXT NOT NULL,
    to_station TEXT NOT NULL,
    dx REAL NOT NULL, dy REAL NOT NULL, dz REAL NOT NULL,
    sigma REAL NOT NULL
  ) STRICT;

  CREATE TABLE passes (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    station TEXT NOT NULL,
    satellite TEXT NOT NULL,
    designator TEXT NOT NULL,
    link TEXT NOT NULL,
    nominal_frequency REAL,
    station_antenna REAL NOT NULL,
    satellite_antenna REAL NOT NULL,
    pressure REAL,
    excluded INTEGER NOT NULL,
    start_day INTEGER NOT NULL, start_seconds REAL NOT NULL,
    times BLOB NOT NULL, intervals BLOB NOT NULL, range_rates BLOB NOT NULL, ionosphere BLOB NOT NULL, sigmas BLOB NOT NULL
  ) STRICT;
  CREATE INDEX passes_by_dataset ON passes (dataset_id);

  CREATE TABLE blocks (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    south REAL NOT NULL, north REAL NOT NULL, west REAL NOT NULL, east REAL NOT NULL,
    height REAL NOT NULL,
    density REAL NOT NULL
  ) STRICT;

  CREATE TABLE ephemerides (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    satellite TEXT NOT NULL,
    approximate INTEGER NOT NULL,
    start_day INTEGER NOT NULL, start_seconds REAL NOT NULL,
    times BLOB NOT NULL, positions BLOB NOT NULL, velocities BLOB
  ) STRICT;

  CREATE TABLE element_sets (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    name TEXT NOT NULL,
    catalogue_number TEXT NOT NULL,
    designator TEXT NOT NULL,
    epoch_day INTEGER NOT NULL, epoch_seconds REAL NOT NULL,
    first_line TEXT NOT NULL, second_line TEXT NOT NULL
  ) STRICT;

  CREATE TABLE models (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    name TEXT NOT NULL,
    gm REAL NOT NULL, radius REAL NOT NULL, degree INTEGER NOT NULL,
    tide_system TEXT NOT NULL,
    cosine BLOB NOT NULL, sine BLOB NOT NULL, cosine_errors BLOB, sine_errors BLOB,
    -- JSON
    variable_terms TEXT NOT NULL
  ) STRICT;

  CREATE TABLE orientation_days (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    day INTEGER NOT NULL,
    pole_x REAL NOT NULL, pole_y REAL NOT NULL, ut1_minus_utc REAL NOT NULL, offset_x REAL NOT NULL, offset_y REAL NOT NULL,
    predicted INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX orientation_by_dataset ON orientation_days (dataset_id);
  `,
  `
  -- For a table of points: which of its columns gave the positions and values
  ALTER TABLE datasets ADD COLUMN source_columns TEXT;

  CREATE TABLE field_points (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    name TEXT NOT NULL,
    latitude REAL NOT NULL, longitude REAL NOT NULL, height REAL,
    -- Of a deflection, value is the north component
    value REAL, eta REAL, sigma REAL,
    block_size REAL,
    excluded INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX field_points_by_dataset ON field_points (dataset_id);

  CREATE TABLE grids (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    -- Null for terrain, and for values of no known quantity, which are not in SI
    quantity TEXT,
    south REAL NOT NULL, west REAL NOT NULL, latitude_step REAL NOT NULL, longitude_step REAL NOT NULL,
    row_count INTEGER NOT NULL, column_count INTEGER NOT NULL,
    -- From the south-west corner, row by row. A gap is NaN
    node_values BLOB NOT NULL
  ) STRICT;
  `,
  `
  ALTER TABLE datasets ADD COLUMN record_count INTEGER NOT NULL DEFAULT 0;
  -- SHA-256 of the records. Null until a run has read them, and again once they change
  ALTER TABLE datasets ADD COLUMN checksum TEXT;
  -- Grows with every change of the records
  ALTER TABLE datasets ADD COLUMN revision INTEGER NOT NULL DEFAULT 0;
  CREATE INDEX excluded_passes ON passes (id) WHERE excluded = 1;

  -- Which data set a run knew by a name. The link outlasts the data set, whose removal may be undone
  CREATE TABLE run_inputs (
    run_id INTEGER NOT NULL REFERENCES runs ON DELETE CASCADE,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    dataset_id INTEGER
  ) STRICT;
  INSERT INTO run_inputs
    SELECT runs.id, value ->> 'name', value ->> 'kind',
      (SELECT id FROM datasets WHERE name = value ->> 'name' AND kind = value ->> 'kind')
    FROM runs, json_each(runs.inputs) WHERE value ->> 'checksum' IS NOT NULL;

  CREATE TABLE history (
    id INTEGER PRIMARY KEY,
    label TEXT NOT NULL,
    undone INTEGER NOT NULL,
    -- The rows to put back, as gzipped JSON
    content BLOB NOT NULL
  ) STRICT;
  ${RECORD_TABLES_OF_FORMAT_3.map(countAndWatch).join('')}
  `,
  `
  CREATE TABLE weather_days (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    day INTEGER NOT NULL,
    -- In 1e-22 W/m²/Hz
    flux REAL NOT NULL, mean_flux REAL NOT NULL,
    ap BLOB NOT NULL,
    predicted INTEGER NOT NULL
  ) STRICT;
  CREATE INDEX weather_by_dataset ON weather_days (dataset_id);

  CREATE TABLE tide_waves (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    name TEXT NOT NULL,
    doodson INTEGER NOT NULL, degree INTEGER NOT NULL,
    -- C+, S+, C- and S- of each harmonic, by degree and then order
    coefficients BLOB NOT NULL
  ) STRICT;

  CREATE TABLE manoeuvres (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    satellite TEXT NOT NULL,
    start_day INTEGER NOT NULL, start_seconds REAL NOT NULL, end_day INTEGER NOT NULL, end_seconds REAL NOT NULL
  ) STRICT;
  ${['weather_days', 'tide_waves', 'manoeuvres'].map(countAndWatch).join('')}

  -- Earth-fixed position and velocity for each sample
  ALTER TABLE passes ADD COLUMN satellite_states BLOB;
  -- GCRF or TEME; null if Earth-fixed
  ALTER TABLE ephemerides ADD COLUMN inertial_frame TEXT;
  -- JSON: spans, each with its offset east, north and up
  ALTER TABLE stations ADD COLUMN eccentricities TEXT;
  -- An adjusted station has 3 by 3 blocks, with each adjusted station before it and then with itself
  ALTER TABLE stations ADD COLUMN covariance BLOB;

  CREATE TABLE arc_normals (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    satellite TEXT NOT NULL,
    start_day INTEGER NOT NULL, start_seconds REAL NOT NULL, duration REAL NOT NULL,
    -- Gzipped JSON: the unknowns with their linearisation point, and the sums of the residuals
    unknowns BLOB NOT NULL, sums BLOB NOT NULL,
    -- Equations that have these normals, row by row, as little-endian singles
    root BLOB NOT NULL
  ) STRICT;
  ${countAndWatch('arc_normals')}
  `,
  `
  ALTER TABLE field_points ADD COLUMN ellipsoidal_height REAL;
  ALTER TABLE field_points ADD COLUMN survey_line TEXT;
  -- Seconds of TAI, as in a stamp
  ALTER TABLE field_points ADD COLUMN measured_at REAL;
  -- JSON: the terms of the motion after earthquakes
  ALTER TABLE stations ADD COLUMN post_seismic TEXT;
  -- 1 if the values already refer to the station's mark and the satellite's centre of mass
  ALTER TABLE passes ADD COLUMN reduced INTEGER;
  -- JSON: the columns typed so far into a new row. Null once it has all that it needs
  ALTER TABLE field_points ADD COLUMN draft TEXT;
  ALTER TABLE stations ADD COLUMN draft TEXT;
  ALTER TABLE ties ADD COLUMN draft TEXT;
  -- What a grid without a quantity holds, and its unit, as far as its file said
  ALTER TABLE grids ADD COLUMN label TEXT;
  ALTER TABLE grids ADD COLUMN unit TEXT;
  -- Where the values hold: above sea level for each node, or above the ellipsoid for all
  ALTER TABLE grids ADD COLUMN node_heights BLOB;
  ALTER TABLE grids ADD COLUMN ellipsoidal_height REAL;
  -- The SP3 code or the object's identifier, where the file gave one beside the name
  ALTER TABLE ephemerides ADD COLUMN identifier TEXT;
  -- JSON: the spans that the file flags
  ALTER TABLE ephemerides ADD COLUMN manoeuvres TEXT;
  -- JSON: the elements of a set that did not come as two lines
  ALTER TABLE element_sets ADD COLUMN mean_elements TEXT;

  -- JSON: the settings as they were given, and words for those that no value stands for
  ALTER TABLE runs ADD COLUMN asked TEXT;
  ALTER TABLE runs ADD COLUMN described TEXT;
  -- The id of the first of the runs that this one replaces, which may be gone
  ALTER TABLE runs ADD COLUMN original INTEGER;

  -- What an imported file is known by: checksums of its contents and its paths. It outlasts the data set
  CREATE TABLE originals (mark TEXT PRIMARY KEY, dataset_id INTEGER NOT NULL) STRICT;
  INSERT OR IGNORE INTO originals SELECT source_checksum, id FROM datasets WHERE source_checksum IS NOT NULL;
  -- Earlier formats kept no path, so the file's name stands in for it
  INSERT OR IGNORE INTO originals
    SELECT 'named ' || value, datasets.id
    FROM datasets, json_each('[' || replace(replace(json_quote(source), ', ', '","'), ' and ', '","') || ',' || json_quote(source) || ']')
    WHERE source_checksum IS NOT NULL;
  ALTER TABLE datasets DROP COLUMN source_checksum;
  ALTER TABLE datasets DROP COLUMN source_columns;

  -- Each record that the user has edited or deleted, as it was imported. Of one added by hand, only the ids
  CREATE TABLE imported_rows (
    id INTEGER NOT NULL,
    dataset_id INTEGER NOT NULL REFERENCES datasets ON DELETE CASCADE,
    by_hand INTEGER NOT NULL DEFAULT 0,
    ${slots(3, 31)},
    PRIMARY KEY (dataset_id, id)
  ) STRICT;

  -- The upgrade unpacks the steps of this table, and then drops it
  ALTER TABLE history RENAME TO packed_history;
  CREATE TABLE history (id INTEGER PRIMARY KEY, label TEXT NOT NULL, undone INTEGER NOT NULL) STRICT;
  CREATE TABLE snapshots (
    id INTEGER PRIMARY KEY,
    step_id INTEGER NOT NULL REFERENCES history ON DELETE CASCADE,
    -- JSON
    scopes TEXT NOT NULL
  ) STRICT;
  CREATE INDEX snapshots_by_step ON snapshots (step_id);
  CREATE TABLE snapshot_rows (
    snapshot_id INTEGER NOT NULL REFERENCES snapshots ON DELETE CASCADE,
    -- The place of the row's scope in the snapshot's list
    scope INTEGER NOT NULL,
    ${slots(1, 32)}
  ) STRICT;
  CREATE INDEX rows_by_snapshot ON snapshot_rows (snapshot_id, scope);
  `,
  `
  ${TERRAIN_TILES}
  -- Where a grid has tiles or packed values, its node_values are empty
  ALTER TABLE grids ADD COLUMN tile_key TEXT;
  -- JSON: the lowest and the highest value in its tiles, and the number of gaps
  ALTER TABLE grids ADD COLUMN value_range TEXT;
  ALTER TABLE grids ADD COLUMN packed_values BLOB;

  -- JSON: the step and the choices of each of the window's guides
  CREATE TABLE guides (name TEXT PRIMARY KEY, state TEXT NOT NULL) STRICT;
  -- The run that each stage of a guide made last. The row outlasts it, since its removal can be undone
  CREATE TABLE guide_stages (stage TEXT PRIMARY KEY, basis TEXT NOT NULL, run_id INTEGER NOT NULL) STRICT;
  `,
];
