/** An entry of manual.json, which scripts/manual.ts writes. */
export interface ManualPage {
  /** Of its source, as in `docs/window.md`. */
  readonly path: string;
  readonly title: string;
  /** Its links carry `data-page` and `data-anchor`, and its headings have the id `manual-ANCHOR`. */
  readonly html: string;
}
