/** Chromium's way to give an element the text of an input method without making it editable. Other browsers lack it. */
declare const EditContext: (new () => EventTarget & { readonly text: string }) | undefined;

/**
 * Hands over text that reaches a focused element without a key of its own: from an input method, a dead key or a table of symbols.
 * It would otherwise be lost, and −78.5 would become 78.5. Returns how to stop.
 */
export function catchKeylessText(element: HTMLElement, take: (text: string) => void): () => void {
  if (typeof EditContext === 'undefined') return () => undefined;
  const context = new EditContext();
  let isComposing = false;
  const finish = (): void => {
    if (!isComposing && context.text.trim() !== '') take(context.text.trim());
  };
  context.addEventListener('compositionstart', () => (isComposing = true));
  context.addEventListener('compositionend', () => {
    isComposing = false;
    finish();
  });
  context.addEventListener('textupdate', finish);
  Object.assign(element, { editContext: context });
  return () => void Object.assign(element, { editContext: null });
}
