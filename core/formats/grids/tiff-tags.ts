// Loading this file, and not the library by its name, leaves its readers of URLs out of the bundle. They are slow to load.
export { fromArrayBuffer } from 'geotiff';
