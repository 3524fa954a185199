declare module 'wkt-parser/parser.js' {
  /** A keyword, and then what stands in its brackets. */
  export type WktNode = [string, ...(string | number | WktNode)[]];
  export default function parse(text: string): WktNode;
}
