/** An entry of manual.json, which scripts/manual.ts writes. */
export interface ManualPage {
  /** The path of the page's source, such as `docs/validation.md`. */
  readonly path: string;
  /** The heading under which the index lists the page. It is empty for the index itself. */
  readonly group: string;
  readonly title: string;
  /** Its links carry `data-page` and `data-anchor`, and its headings have the id `manual-ANCHOR`. */
  readonly html: string;
}
