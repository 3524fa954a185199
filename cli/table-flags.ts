import { InvalidArgumentError, Option } from 'commander';
import { DATE_ORDERS } from '../core/formats/tables/date-order.ts';
import { DAY_COUNTS } from '../core/formats/tables/day-numbers.ts';

function unitsArgument(text: string): Record<string, string> {
  const pairs = text.split(',').map((pair) => pair.split('=').map((part) => part.trim()));
  if (pairs.some((pair) => pair.length !== 2 || pair.includes('')))
    throw new InvalidArgumentError('Write it as height=ft,value=uGal.');
  return Object.fromEntries(pairs) as Record<string, string>;
}

/** The options of `import` that say how a table or a grid was saved. */
export function tableFlags(): Option[] {
  return [
    new Option(
      '--units <a=unit,...>',
      "columns' units, in place of the file's: height=ft,value=uGal",
    ).argParser(unitsArgument),
    new Option('--crs <system>', 'the coordinate system: EPSG:32613, WKT, a PROJ string or a .prj file'),
    new Option('--datum-grid <file>', "an NTv2 or GeoTIFF grid that shifts the system's datum"),
    new Option('--date-order <order>', 'how to read 02/12/2019').choices(DATE_ORDERS),
    new Option('--day-numbers <count>', 'how to read a date such as 43812').choices(DAY_COUNTS),
    new Option('--sheet <name>', "a workbook's sheet (default: the first visible one with a table)"),
    new Option('--band <name>', "a grid file's band or variable, by name or number"),
    new Option('--encoding <name>', 'that of a text file, such as windows-1250 (default: detected)'),
    new Option('--skip-bad', "leave out a table's bad rows, and list them in the data set's notes"),
  ];
}
